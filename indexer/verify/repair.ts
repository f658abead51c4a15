import type { DocumentKey } from '../../src/search/engine/indices.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import type { Writer } from '../bulk/writer.ts';
import { INDEXER, type IndexerContext } from '../context.ts';
import { RebuildRequired } from '../generations/index-health.ts';
import { keyText, operationsAt } from '../projection/index-operations.ts';
import { storedAt } from './compare.ts';

/** A document further ahead of the journal than this is outranked by a rebuild rather than by new positions. */
const MAX_LEAD = 10_000;
/** Elasticsearch hides the version of a document that was deleted by hand, but enforces it for a minute. */
const GUESSED_LEADS = [1, 100];

/** `lost`: the engine confirmed the write, yet does not have it. */
export type Repair = DocumentKey & { readonly outcome: 'repaired' | 'rejected' | 'lost' };

/** Writes these documents afresh, with a version that outranks what the index has. */
export async function repair(context: IndexerContext, writer: Writer, keys: readonly DocumentKey[]): Promise<Repair[]> {
  if (keys.length === 0) return [];
  const headSeq = (): Promise<number> => context.tree.read(({ head }) => head.seq);
  const stored = await storedAt(context, writer.generation, keys);
  const highest = [...stored.values()].reduce((highest, { version }) => Math.max(highest, version), 0);
  const lead = highest - (await headSeq());
  if (lead > MAX_LEAD)
    throw new RebuildRequired('The index holds a document whose version is far ahead of the journal.');
  if (lead > 0) await advanceJournal(context, highest);

  let repairs = await rewrite(context, writer, keys);
  for (const guess of GUESSED_LEADS) {
    if (repairs.every(({ outcome }) => outcome !== 'lost')) break;
    await advanceJournal(context, (await headSeq()) + guess);
    repairs = await rewrite(context, writer, keys);
  }
  return repairs;
}

/** Appends entries that change nothing until the journal has reached `seq`. */
async function advanceJournal({ tree }: IndexerContext, seq: number): Promise<void> {
  await tree.write(adminCaller(INDEXER), async (tx) => {
    while (tx.seq < seq) tx.log('reindexed', null);
  });
}

async function rewrite(context: IndexerContext, writer: Writer, keys: readonly DocumentKey[]): Promise<Repair[]> {
  const seq = await writer.session(async (session) => {
    await session.sendAndRefresh(operationsAt(session, keys));
    return session.reader.head.seq;
  });
  const stored = await storedAt(context, writer.generation, keys);
  return keys.map(({ point, id }) => {
    if (writer.rejections.has({ point, id })) return { point, id, outcome: 'rejected' };
    return { point, id, outcome: (stored.get(keyText({ point, id }))?.version ?? -1) >= seq ? 'repaired' : 'lost' };
  });
}
