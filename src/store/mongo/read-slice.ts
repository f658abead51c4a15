import type { AbstractCursor } from 'mongodb';
import { cut, READ_BYTES, type Slice } from '../../tree/db/store.ts';

/** Reads a cursor until its documents have `READ_BYTES`, and decodes none beyond that. */
export async function readSlice<T>(cursor: AbstractCursor<T>, bytesOf: (document: T) => number): Promise<Slice<T>> {
  const documents: T[] = [];
  try {
    for (let bytes = 0; cursor.bufferedCount() > 0 || (await cursor.hasNext()); ) {
      if (bytes >= READ_BYTES) return cut(documents, true);
      for (const document of cursor.readBufferedDocuments(1) as T[]) {
        documents.push(document);
        bytes += bytesOf(document);
      }
    }
    return documents;
  } finally {
    await cursor.close();
  }
}
