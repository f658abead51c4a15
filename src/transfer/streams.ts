import type { Readable } from 'node:stream';
import type { Progress } from '../tree/model/job.ts';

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
