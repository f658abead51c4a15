import { once } from 'node:events';
import type { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';

export interface ZipEntry {
  readonly path: string;
  readonly modifiedAt: Date;
  /** Missing for a directory. */
  readonly content?: { readonly size?: number; readonly mediaType: string; open(): Promise<Readable> };
}

/** Other types are compressed already, or too large to be worth it. */
const COMPRESSIBLE = /^text\/|json|xml$/;

/** A zip that is written at its reader's pace, with one entry open at a time. A failure destroys the stream. */
export function zipStream(entries: AsyncIterable<ZipEntry>): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const closed = new AbortController();
  const { signal } = closed;
  output.once('close', () => closed.abort()).on('error', () => {});
  zip.on('error', (error) => output.destroy(error));
  const write = async (): Promise<void> => {
    for await (const { path, modifiedAt: mtime, content } of entries) {
      if (output.writableNeedDrain) await once(output, 'drain', { signal });
      signal.throwIfAborted();
      if (!content) {
        zip.addEmptyDirectory(path, { mtime });
        continue;
      }
      const source = await content.open();
      const options = { mtime, size: content.size, compress: COMPRESSIBLE.test(content.mediaType) };
      try {
        zip.addReadStream(source, path, options);
        await finished(source, { signal });
      } finally {
        source.destroy();
      }
    }
    zip.end();
  };
  write().catch((error) => output.destroy(error));
  return output;
}
