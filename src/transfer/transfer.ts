import type { Readable } from 'node:stream';
import type { Jobs } from '../jobs/jobs.ts';
import type { Log } from '../log.ts';
import type { Caller } from '../tree/caller.ts';
import type { Progress } from '../tree/job.ts';
import type { Tree } from '../tree/tree.ts';
import type { ExportOptions, ImportInput } from './options.ts';
import type { ImportResult } from './result.ts';
import type { Presets } from './settings.ts';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ImportFile {
  /** Shown in messages. The content decides how the file is read. */
  readonly name: string;
  readonly content: Bytes;
}

export interface Watch {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Export {
  readonly contentType: string;
  readonly fileName: string;
  /** Read it to its end or destroy it. It holds no snapshot, so it may be read slowly. */
  readonly content: Readable;
}

export interface Transfer {
  /** Checks all files, then writes them, in this process. */
  import(caller: Caller, files: readonly ImportFile[], options?: ImportInput, watch?: Watch): Promise<ImportResult>;
  /** Stores the upload and queues an `import` job, whose result is an `ImportResult`. */
  startImport(caller: Caller, content: Bytes, options?: ImportInput): ReturnType<Jobs['start']>;
  /** Every refusal comes before the first byte. */
  export(caller: Caller, options?: ExportOptions, watch?: Watch): Promise<Export>;
}

export interface TransferParts {
  readonly tree: Tree;
  readonly jobs: Jobs;
  readonly presets: Presets;
  readonly log: Log;
}

export function createTransfer(_parts: TransferParts): Transfer {
  const unavailable = (): Promise<never> => Promise.reject(new Error('Import and export are not wired yet.'));
  return { import: unavailable, startImport: unavailable, export: unavailable };
}
