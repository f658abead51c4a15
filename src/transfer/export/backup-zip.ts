import type { Readable } from 'node:stream';
import type { Blobs } from '../../blobs/blobs.ts';
import type { ZipEntry } from '../../files/zip-stream.ts';
import { type Revision, revisionsOf } from '../../tree/model/file.ts';
import { ZIPPED_BACKUP, zippedBytes } from '../formats/backup.ts';
import type { ExportedFolder } from './selection.ts';

/** The bytes that an export names, by their hash. */
export type NamedBytes = Map<string, Pick<Revision, 'size' | 'mediaType'>>;

/** Passes the batches on, and notes the bytes of each revision in them. */
export async function* notingBytes(
  batches: AsyncIterable<ExportedFolder[]>,
  named: NamedBytes,
): AsyncGenerator<ExportedFolder[]> {
  for await (const batch of batches) {
    for (const { folder } of batch) {
      for (const { file } of folder.kind === 'file' ? folder.variants : [])
        for (const { hash, size, mediaType } of file ? revisionsOf(file) : []) named.set(hash, { size, mediaType });
    }
    yield batch;
  }
}

/** A zip of a `jsonl` backup and of the bytes that it names, which are all known once it has been read. */
export async function backupZip(backup: Readable, named: NamedBytes, blobs: () => Promise<Blobs>): Promise<Readable> {
  const modifiedAt = new Date();
  async function* entries(): AsyncGenerator<ZipEntry> {
    yield { path: ZIPPED_BACKUP, modifiedAt, content: { mediaType: 'application/x-ndjson', open: async () => backup } };
    for (const [hash, bytes] of named)
      yield {
        path: zippedBytes(hash),
        modifiedAt,
        content: { ...bytes, open: async () => (await blobs()).read(hash) },
      };
  }
  return (await import('../../files/zip-stream.ts')).zipStream(entries()).once('close', () => backup.destroy());
}
