import type { Readable } from 'node:stream';
import type { Progress } from '../tree/model/job.ts';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ImportFile {
  /** The name in messages. Only the content decides how the file is read. */
  readonly name: string;
  readonly content: Bytes;
}

export interface TransferControl {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Export {
  readonly contentType: string;
  readonly fileName: string;
  /** The caller must read this stream to its end or destroy it. It holds no snapshot, so it may be read slowly. */
  readonly content: Readable;
}
