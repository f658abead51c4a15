import { Cache } from '../../common/cache.ts';
import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { byCodeUnit, type Compare, titleOrder } from '../../text/collation.ts';
import type { Reader } from '../db/reader.ts';
import { type ChildLabels, MAX_LABELS } from '../db/store.ts';
import { kindOf, type NodeKind } from '../model/kinds.ts';
import { variantAt } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';

const CACHE_BYTES = 32 * 1024 * 1024;
const CACHED_FROM = 200;

export type SortField = 'position' | 'title' | 'name';

/** A child's place in an order: the text that it is sorted by, then its id. */
export type Rank = readonly [text: string, id: string];

interface Order {
  seq: number;
  ranks: Rank[];
  byId: Map<string, Rank>;
}

const ordersBySchema = new WeakMap<Schema, Cache<Order>>();

const approximateBytes = ({ ranks }: Order): number => ranks.reduce((sum, [text]) => sum + 150 + text.length, 0);

export function rankOf(folder: ChildLabels, field: SortField, point: Point): Rank {
  return [field === 'title' ? (variantAt(folder, point)?.title ?? '') : folder[field], folder.id];
}

export function rankOrder(field: SortField, point: Point): Compare<Rank> {
  const byText = field === 'position' ? byCodeUnit : titleOrder(field === 'title' ? point.locale : 'und');
  return (a, b) => byText(a[0], b[0]) || byCodeUnit(a[1], b[1]);
}

/** The number of ranks that come before `rank`. */
export function countBefore(ranks: readonly Rank[], rank: Rank, compare: Compare<Rank>): number {
  let [low, high] = [0, ranks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(ranks[middle] as Rank, rank) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * All visible children, sorted. No store can sort as `Intl.Collator` does, so a large folder is sorted once here and
 * then kept current from the journal. The result may be a little newer than the reader's snapshot.
 */
export async function sortedChildren(
  reader: Reader,
  parentId: string | null,
  field: SortField,
  point: Point,
  kinds: readonly NodeKind[],
): Promise<readonly Rank[]> {
  const orders = ordersBySchema.get(reader.schema) ?? new Cache<Order>(approximateBytes, CACHE_BYTES);
  ordersBySchema.set(reader.schema, orders);
  const key = `${parentId} ${field} ${kinds} ${point.label}`;
  const compare = rankOrder(field, point);
  const rankIfChild = (folder: Folder | undefined): Rank | undefined =>
    folder?.parentId === parentId && kinds.includes(kindOf(folder)) && variantAt(folder, point)
      ? rankOf(folder, field, point)
      : undefined;

  const known = orders.get(key);
  if (known && (await caughtUp(reader, known, rankIfChild, compare))) return known.ranks;

  const ranks: Rank[] = [];
  for (const kind of kinds) {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const children: ChildLabels[] = await reader.snapshot.childLabels(parentId, after, MAX_LABELS, kind);
      for (const child of children) if (variantAt(child, point)) ranks.push(rankOf(child, field, point));
      after = children[MAX_LABELS - 1]?.position;
    }
  }
  ranks.sort(compare);
  if (ranks.length >= CACHED_FROM)
    orders.set(key, { seq: reader.head.seq, ranks, byId: new Map(ranks.map((rank) => [rank[1], rank])) });
  return ranks;
}

/** Updates a cached order from the journal. Returns false when the children have to be sorted again instead. */
async function caughtUp(
  reader: Reader,
  order: Order,
  rankIfChild: (folder?: Folder) => Rank | undefined,
  compare: Compare<Rank>,
): Promise<boolean> {
  const { seq, trimmedSeq } = reader.head;
  const behind = seq - order.seq;
  if (Math.abs(behind) > Math.min(order.ranks.length, 10_000) || order.seq < trimmedSeq) return false;
  const changed = new Map<string, Rank | undefined>();
  for await (const ids of reader.folderIdsChangedAfter(order.seq)) {
    await Promise.all(ids.map(async (id) => changed.set(id, rankIfChild(await reader.folder(id)))));
  }
  if (order.seq >= seq) return true;
  for (const [id, rank] of changed) {
    const old = order.byId.get(id);
    if (old) order.ranks.splice(countBefore(order.ranks, old, compare), 1);
    if (rank) order.ranks.splice(countBefore(order.ranks, rank, compare), 0, rank);
    if (rank) order.byId.set(id, rank);
    else order.byId.delete(id);
  }
  order.seq = seq;
  return true;
}
