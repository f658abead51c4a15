import { TEXT_LENGTH } from '../../src/search/document/body.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import type { Folder } from '../../src/tree/model/model.ts';
import { jsonBytes } from '../../src/tree/model/sizes.ts';

const BATCH_DOCUMENTS = 1000;
const BATCH_BYTES = 8 * 1024 * 1024;
/** A document holds its texts as they are, and about three more times in analysed forms. */
const TEXT_COPIES = 4;

/** About two seconds of analysis. */
const TEXT_AT_ONCE = 4_000_000;

/** The share of a step of work that a node's texts take. It is judged by the size of its files, without reading them. */
export function shareOfTexts({ kind, variants }: Folder): number {
  if (kind !== 'file') return 0;
  const lengths = variants.map(({ file }) =>
    file && !/^(image|audio|video)\//.test(file.mediaType) ? Math.min(file.size, TEXT_LENGTH) : 0,
  );
  return lengths.reduce((sum, length) => sum + length, 0) / TEXT_AT_ONCE;
}

/** Collects items so that their shares add up to at most 1. An item with a larger share is a batch of its own. */
export class Batcher<T> {
  #batch: T[] = [];
  #filled = 0;

  constructor(private readonly shareOf: (item: T) => number) {}

  /** Returns the batch before this item, if the item does not fit it. */
  add(item: T): T[] | undefined {
    const share = this.shareOf(item);
    const full = this.#batch.length > 0 && this.#filled + share > 1 + 1e-9 ? this.take() : undefined;
    this.#batch.push(item);
    this.#filled += share;
    return full;
  }

  take(): T[] {
    const batch = this.#batch;
    [this.#batch, this.#filled] = [[], 0];
    return batch;
  }
}

/** The items in the batches of a `Batcher`. */
export function* inBatches<T>(items: Iterable<T>, shareOf: (item: T) => number): Generator<T[]> {
  const batcher = new Batcher(shareOf);
  for (const item of items) {
    const full = batcher.add(item);
    if (full) yield full;
  }
  const rest = batcher.take();
  if (rest.length > 0) yield rest;
}

/** `inBatches` for items that arrive one by one. */
export async function* streamInBatches<T>(items: AsyncIterable<T>, shareOf: (item: T) => number): AsyncGenerator<T[]> {
  const batcher = new Batcher(shareOf);
  for await (const item of items) {
    const full = batcher.add(item);
    if (full) yield full;
  }
  const rest = batcher.take();
  if (rest.length > 0) yield rest;
}

/** The share of a batch that an operation takes, by count or by its estimated bytes. */
export function shareOfBatch({ document }: IndexOperation): number {
  if (!document) return 1 / BATCH_DOCUMENTS;
  const { titlePath, path, properties, associations = [], search } = document;
  let bytes = path.length + TEXT_COPIES * (titlePath.length + jsonBytes(properties));
  for (const ref of associations) bytes += ref.length + 24;
  for (const field in search.words) bytes += TEXT_COPIES * (search.words[field] as string).length;
  return Math.max(1 / BATCH_DOCUMENTS, bytes / BATCH_BYTES);
}
