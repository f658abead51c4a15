import type { Binary, Collection } from 'mongodb';
import { FoldexError, quote } from '../../common/errors.ts';
import { guarded } from '../../mongo/failures.ts';
import { inParts, sendParts } from '../parts.ts';
import type { ByteRange } from '../storage.ts';

/** GridFS's usual size, just under a power of two. */
export const CHUNK_BYTES = 255 * 1024;
const CHUNKS_PER_WRITE = 16;
const CHUNKS_PER_READ = 8;
const WRITES_AT_ONCE = 2;

/** A document of GridFS's `files`. Its id is that of the upload, by which orphaned chunks name their process. */
export interface FileDocument {
  _id: string;
  filename: string;
  length: number;
  chunkSize: number;
  uploadDate: Date;
}

export interface ChunkDocument {
  files_id: string;
  n: number;
  data: Binary | Buffer;
}

/** Writes the chunks of a file, and gives its length. */
export async function writeChunks(
  chunks: Collection<ChunkDocument>,
  fileId: string,
  content: AsyncIterable<Uint8Array>,
): Promise<number> {
  let length = 0;
  const parts = inParts(content, () => CHUNKS_PER_WRITE * CHUNK_BYTES);
  await sendParts(parts, WRITES_AT_ONCE, async (part, index) => {
    length += part.length;
    const documents = Array.from({ length: Math.ceil(part.length / CHUNK_BYTES) }, (_, at) => ({
      files_id: fileId,
      n: index * CHUNKS_PER_WRITE + at,
      data: part.subarray(at * CHUNK_BYTES, (at + 1) * CHUNK_BYTES),
    }));
    await guarded(chunks.insertMany(documents));
  });
  return length;
}

/** Reads a range in short queries, one ahead. No cursor stays open, so a reader may be slow, or leave. */
export async function* readChunks(
  chunks: Collection<ChunkDocument>,
  { _id, filename, length, chunkSize }: FileDocument,
  range?: ByteRange,
): AsyncGenerator<Uint8Array> {
  const [start, stop] = [range?.start ?? 0, Math.min(length, (range?.end ?? length) + 1)];
  const count = Math.ceil(stop / chunkSize);
  const fetch = (first: number): Promise<ChunkDocument[]> | undefined => {
    if (first >= count) return undefined;
    const query = { files_id: _id, n: { $gte: first, $lt: Math.min(count, first + CHUNKS_PER_READ) } };
    const found = guarded(chunks.find(query, { sort: { n: 1 } }).toArray());
    found.catch(() => {});
    return found;
  };
  let n = Math.floor(start / chunkSize);
  for (let next = fetch(n); next; ) {
    const [batch, end] = [await next, Math.min(count, n + CHUNKS_PER_READ)];
    next = fetch(end);
    for (; n < end; n++) {
      const [chunk, offset] = [batch.shift(), n * chunkSize];
      const bytes = chunk?.n === n ? (chunk.data as Binary).value() : undefined;
      if (bytes?.length !== Math.min(chunkSize, length - offset)) {
        const message = `GridFS lacks chunk ${n} of ${quote(filename)}. Run "foldex storage verify".`;
        throw new FoldexError('store_unusable', message, { isDamaged: true });
      }
      yield bytes.subarray(Math.max(0, start - offset), stop - offset);
    }
  }
}
