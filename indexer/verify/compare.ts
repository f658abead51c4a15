import { isDeepStrictEqual } from 'node:util';
import { throughOutages } from '../../src/common/retry.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import { type StoredFields, storedFields } from '../../src/search/document/document.ts';
import type { DocumentKey, Generation, IndexOperation, StoredDocument } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import { inBatches, shareOfBatch, shareOfTexts, streamInBatches } from '../bulk/batches.ts';
import type { IndexerContext } from '../context.ts';
import { sharedPoints } from '../generations/generations.ts';
import { keyText, operationsAt, operationsOfFolders } from '../projection/index-operations.ts';
import type { Source } from '../projection/read-inputs.ts';
import type { IndexFault } from '../responses.ts';

const PAGE = 500;
/** The tree cannot tell how large a surplus document is, so few are read at once. */
const SURPLUS_AT_ONCE = 25;

/** The top-level fields in which two documents differ, as JSON. */
export function differences(a: StoredFields, b: StoredFields): string[] {
  const [textA, textB] = [JSON.stringify(storedFields(a)), JSON.stringify(storedFields(b))];
  if (textA === textB) return [];
  const [plainA, plainB] = [JSON.parse(textA), JSON.parse(textB)];
  return Object.keys({ ...plainA, ...plainB }).filter((field) => !isDeepStrictEqual(plainA[field], plainB[field]));
}

/** How a stored document is wrong. A version past the journal's end `seq` is stale: it would block later writes. */
export function faultOf(
  { document }: IndexOperation,
  stored: StoredDocument | undefined,
  seq: number,
): IndexFault | undefined {
  if (!stored?.document) return document ? 'missing' : undefined;
  if (!document) return 'surplus';
  return stored.version > seq || differences(document, stored.document).length > 0 ? 'stale' : undefined;
}

/** What the index holds under these keys, by `keyText`. */
export async function storedAt(
  { indices }: IndexerContext,
  generation: Generation,
  keys: readonly DocumentKey[],
): Promise<Map<string, StoredDocument>> {
  const stored = new Map<string, StoredDocument>();
  for (const { key } of generation.points) {
    const ids = keys.filter(({ point }) => point === key).map(({ id }) => id);
    for (const found of ids.length > 0 ? await indices.get(generation, key, ids) : [])
      stored.set(keyText(found), found);
  }
  return stored;
}

/** Documents that may differ from the tree. They are few enough to be read from the index together. */
interface Mismatches {
  readonly keys: DocumentKey[];
  /** How many of the documents that the store calls for were compared to find them. */
  readonly checked: number;
}

/** Compares the store with the index, then looks for surplus. While writes go on, some mismatches are only lag. */
export async function* mismatches(
  context: IndexerContext,
  generation: Generation,
  signal: AbortSignal,
  onFolders: (done: number) => void,
): AsyncGenerator<Mismatches> {
  const { tree, indices, readText } = context;
  const start = await tree.read(({ head, schema }) => ({ seq: head.seq, points: sharedPoints(generation, schema) }));
  const correct = new Map<string, number>();

  const comparePage = async (reader: Reader, after: string) => {
    const [page = []] = inBatches(await reader.snapshot.scan(after, PAGE), shareOfTexts);
    const [found, correctAt]: [Mismatches[], string[]] = [[], []];
    const operations = operationsOfFolders({ reader, readText }, page, start.points);
    for await (const batch of streamInBatches(operations, shareOfBatch)) {
      const expected = batch.filter(({ document }) => document);
      const stored = await storedAt(context, generation, expected);
      const keys: DocumentKey[] = [];
      for (const operation of expected) {
        const { point, id } = operation;
        if (faultOf(operation, stored.get(keyText(operation)), reader.head.seq)) keys.push({ point, id });
        else correctAt.push(point);
      }
      found.push({ keys, checked: expected.length });
      await yieldToRequests();
    }
    return { last: page.at(-1)?.id, size: page.length, found, correctAt };
  };

  for (let after: string | undefined = '', done = 0; after !== undefined; ) {
    const from: string = after;
    const page = await throughOutages(signal, () => tree.read((reader) => comparePage(reader, from)));
    for (const point of page.correctAt) correct.set(point, (correct.get(point) ?? 0) + 1);
    after = page.last;
    done += page.size;
    onFolders(done);
    yield* page.found;
  }

  await throughOutages(signal, () => indices.refresh(generation));
  for (const { key: point } of start.points) {
    const count = await throughOutages(signal, () => indices.count(generation, point));
    // If nothing was written, and the index has no more documents than were found correct, it has no surplus.
    if (count === (correct.get(point) ?? 0) && start.seq === (await tree.read(({ head }) => head.seq))) continue;
    for await (const ids of indices.ids(generation, point)) {
      const held = ids.map((id) => ({ point, id }));
      const surplus = await throughOutages(signal, () =>
        tree.read((reader) => withoutDocument({ reader, readText }, held)),
      );
      for (const keys of inBatches(surplus, () => 1 / SURPLUS_AT_ONCE)) yield { keys, checked: 0 };
    }
  }
}

async function withoutDocument(source: Source, keys: readonly DocumentKey[]): Promise<DocumentKey[]> {
  const found: DocumentKey[] = [];
  for await (const operation of operationsAt(source, keys)) if (!operation.document) found.push(operation);
  return found;
}
