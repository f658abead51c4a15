import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { FoldexError } from '../common/errors.ts';
import type { Progress } from '../tree/model/job.ts';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ImportFile {
  /** The name in messages. Only the content decides how the file is read. */
  readonly name: string;
  readonly content: Bytes;
  /** Where it lies, if that is known. A zip backup is then read in place. */
  readonly path?: string;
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
  /** Complete once the content has ended. */
  warnings(): string[];
}

/** The file at a path, which is opened when it is read; `-` is standard input. */
export function fileAt(path: string): ImportFile {
  async function* content(): AsyncGenerator<Buffer> {
    try {
      yield* path === '-' ? process.stdin : createReadStream(path);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = code === 'ENOENT' ? 'There is no such file' : code === 'EISDIR' ? 'This is a directory' : message;
      throw new FoldexError('invalid_file', `${cause}. Check the path.`);
    }
  }
  return { name: path === '-' ? 'standard input' : path, content: content(), path: path === '-' ? undefined : path };
}
