import { isDeepStrictEqual } from 'node:util';
import { throughOutages } from '../../src/common/retry.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import type { FolderDocument } from '../../src/search/document/document.ts';
import type { DocumentKey, Generation, IndexOperation, StoredDocument } from '../../src/search/engine/indices.ts';
import type { Context } from '../context.ts';
import { sharedPoints } from '../generations/generations.ts';
import { ancestries, operationsAt, operationsOf } from '../projection/index-operations.ts';
import type { IndexFault } from '../responses.ts';

const PAGE = 500;

export function keyOf({ point, id }: DocumentKey): string {
  return `${point} ${id}`;
}

/** The top-level fields in which two documents differ, as JSON. */
export function differences(a: FolderDocument | null, b: FolderDocument | null): string[] {
  const [textA, textB] = [JSON.stringify(a ?? {}), JSON.stringify(b ?? {})];
  if (textA === textB) return [];
  const [plainA, plainB] = [JSON.parse(textA), JSON.parse(textB)];
  return Object.keys({ ...plainA, ...plainB }).filter((field) => !isDeepStrictEqual(plainA[field], plainB[field]));
}

/** A version beyond the journal's end `seq` is a fault too: it would hold off the next changes. */
export function faultOf(
  { document }: IndexOperation,
  stored: StoredDocument | undefined,
  seq: number,
): IndexFault | undefined {
  if (!stored?.document) return document ? 'missing' : undefined;
  if (!document) return 'surplus';
  return stored.version > seq || differences(document, stored.document).length > 0 ? 'stale' : undefined;
}

/** By `keyOf`. */
export async function storedAt(
  { indices }: Context,
  generation: Generation,
  addresses: readonly DocumentKey[],
): Promise<Map<string, StoredDocument>> {
  const stored = new Map<string, StoredDocument>();
  for (const { key } of generation.points) {
    const ids = addresses.filter(({ point }) => point === key).map(({ id }) => id);
    for (const entry of ids.length > 0 ? await indices.get(generation, key, ids) : []) stored.set(keyOf(entry), entry);
  }
  return stored;
}

/**
 * Goes through the store and then through the index, and yields where the two differ. While writes go on, some of
 * those places are only behind. `checked` counts the documents that the store calls for.
 */
export async function* mismatches(
  context: Context,
  generation: Generation,
  signal: AbortSignal,
  onFolders: (done: number) => void,
): AsyncGenerator<{ addresses: DocumentKey[]; checked: number }> {
  const { tree, indices } = context;
  const start = await tree.read(({ head, schema }) => ({ seq: head.seq, points: sharedPoints(generation, schema) }));
  const present = new Map<string, number>();

  const comparePage = (
    after: string,
  ): Promise<{ last?: string; size: number; sound: DocumentKey[]; addresses: DocumentKey[] }> =>
    tree.read(async (reader) => {
      const page = await reader.snapshot.scan(after, PAGE);
      const lineages = await ancestries(reader, page);
      const [sound, addresses]: [DocumentKey[], DocumentKey[]] = [[], []];
      for (const point of start.points) {
        const expected = [...(await operationsOf(reader, lineages, [point]))].filter(({ document }) => document);
        const stored = await storedAt(context, generation, expected);
        for (const entry of expected) {
          const isFaulty = faultOf(entry, stored.get(keyOf(entry)), reader.head.seq);
          (isFaulty ? addresses : sound).push({ point: entry.point, id: entry.id });
        }
        await yieldToRequests();
      }
      return { last: page.at(-1)?.id, size: page.length, sound, addresses };
    });

  for (let after: string | undefined = '', done = 0; after !== undefined; ) {
    const from: string = after;
    const { last, size, sound, addresses } = await throughOutages(signal, () => comparePage(from));
    for (const { point } of sound) present.set(point, (present.get(point) ?? 0) + 1);
    after = last;
    done += size;
    onFolders(done);
    yield { addresses, checked: sound.length + addresses.length };
  }

  await throughOutages(signal, () => indices.refresh(generation));
  for (const { key } of start.points) {
    const count = await throughOutages(signal, () => indices.count(generation, key));
    // If nothing was written, and the index has no more documents than were found sound, it has no others.
    if (count === (present.get(key) ?? 0) && start.seq === (await tree.read(({ head }) => head.seq))) continue;
    for await (const ids of indices.ids(generation, key)) {
      for (let from = 0; from < ids.length; from += PAGE) {
        const held = ids.slice(from, from + PAGE).map((id) => ({ point: key, id }));
        const expected = await throughOutages(signal, () => tree.read((reader) => operationsAt(reader, held)));
        yield { addresses: expected.filter(({ document }) => !document), checked: 0 };
      }
    }
  }
}
