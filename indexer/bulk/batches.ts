import { TEXT_LENGTH } from '../../src/search/document/body.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import type { Folder } from '../../src/tree/model/model.ts';

const BATCH_DOCUMENTS = 1000;
const BATCH_BYTES = 8 * 1024 * 1024;
/** A document holds its texts as they are, and about three more times in analysed forms. */
const TEXT_COPIES = 4;

/** About two seconds of analysis. */
const TEXT_AT_ONCE = 4_000_000;

/** The share of a step of work that a node's texts take. It is judged by the size of its files, without reading them. */
export function shareOfTexts({ variants }: Folder): number {
  const lengths = variants.map(({ file }) =>
    file && !/^(image|audio|video)\//.test(file.mediaType) ? Math.min(file.size, TEXT_LENGTH) : 0,
  );
  return lengths.reduce((sum, length) => sum + length, 0) / TEXT_AT_ONCE;
}

/** Groups items so that their shares add up to at most 1. An item with a larger share is a batch of its own. */
export async function* inBatches<T>(
  items: Iterable<T> | AsyncIterable<T>,
  shareOf: (item: T) => number,
): AsyncGenerator<T[]> {
  let [batch, filled]: [T[], number] = [[], 0];
  for await (const item of items) {
    const share = shareOf(item);
    if (batch.length > 0 && filled + share > 1 + 1e-9) {
      yield batch;
      [batch, filled] = [[], 0];
    }
    batch.push(item);
    filled += share;
  }
  if (batch.length > 0) yield batch;
}

/** The share of a batch that an operation takes, by count or by its estimated bytes. */
export function shareOfBatch({ document }: IndexOperation): number {
  if (!document) return 1 / BATCH_DOCUMENTS;
  const { titlePath, path, properties, associations = [], search } = document;
  let bytes = path.length + TEXT_COPIES * (titlePath.length + (properties ? JSON.stringify(properties).length : 0));
  for (const ref of associations) bytes += ref.length + 24;
  for (const words of Object.values(search.words)) bytes += TEXT_COPIES * words.length;
  return Math.max(1 / BATCH_DOCUMENTS, bytes / BATCH_BYTES);
}
