import type { DocumentKey } from '../../src/search/engine/indices.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import type { Writer } from '../bulk/writer.ts';
import { type Context, INDEXER } from '../context.ts';
import { RebuildRequired } from '../generations/index-health.ts';
import { operationsAt } from '../projection/index-operations.ts';
import { keyOf, storedAt } from './compare.ts';

/** A document further ahead of the journal than this is outranked by a rebuild rather than by new positions. */
const MAX_LEAD = 10_000;

/** `lost`: the engine confirmed the write, yet does not have it. */
export type Repair = DocumentKey & { readonly outcome: 'mended' | 'rejected' | 'lost' };

/** Writes these documents afresh, first taking journal positions until they outrank what is there. */
export async function repair(context: Context, writer: Writer, addresses: readonly DocumentKey[]): Promise<Repair[]> {
  if (addresses.length === 0) return [];
  const { tree } = context;
  const before = await storedAt(context, writer.generation, addresses);
  const highest = [...before.values()].reduce((version, entry) => Math.max(version, entry.version), 0);
  const lead = highest - (await tree.read(({ head }) => head.seq));
  if (lead > MAX_LEAD)
    throw new RebuildRequired('The index holds a document whose version is far ahead of the journal.');
  if (lead > 0) {
    await tree.write(adminCaller(INDEXER), async (tx) => {
      while (tx.seq < highest) tx.log('reindexed', null);
    });
  }

  const seq = await writer.read(async ({ reader, show }) => {
    await show(await operationsAt(reader, addresses));
    return reader.head.seq;
  });
  const after = await storedAt(context, writer.generation, addresses);
  return addresses.map(({ point, id }) => {
    if (writer.rejections.has({ point, id })) return { point, id, outcome: 'rejected' };
    return { point, id, outcome: (after.get(keyOf({ point, id }))?.version ?? -1) >= seq ? 'mended' : 'lost' };
  });
}
