import type { Reader } from '../db/reader.ts';
import {
  type Bytes,
  EXTRACTION,
  extractionId,
  PUBLICATION,
  type Publication,
  type StoredExtraction,
  type StoredFile,
} from '../model/file.ts';
import type { Folder, Variant } from '../model/model.ts';
import type { FileView } from '../model/responses.ts';

/** What was read from the bytes, or `undefined` while that is pending. Concurrent calls share one query. */
export function extractionOf(reader: Reader, bytes: Bytes): Promise<StoredExtraction | undefined> {
  return reader.record(EXTRACTION, extractionId(bytes));
}

export async function fileView(reader: Reader, { id }: Folder, { key }: Variant, file: StoredFile): Promise<FileView> {
  const { hash, size, mediaType, revision } = file;
  const [read, published] = await Promise.all([
    extractionOf(reader, file),
    reader.record<Publication>(PUBLICATION, id),
  ]);
  return {
    hash,
    size,
    mediaType,
    revision,
    status: read?.status ?? 'pending',
    problem: read?.problem ?? null,
    width: read?.width ?? null,
    height: read?.height ?? null,
    pages: read?.pages ?? null,
    metadata: { title: null, author: null, keywords: [], taken: null, camera: null, ...read?.metadata },
    publicUrl: published?.variants.find((variant) => variant.key === key && variant.hash === hash)?.url ?? null,
    focus: file.focus ?? null,
    crops: { ...file.crops },
  };
}
