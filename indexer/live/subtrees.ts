import type { Point } from '../../src/dimensions/space.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { ChildQuery } from '../../src/tree/db/store.ts';
import { foldersOf, type Lineage } from '../../src/tree/model/lineage.ts';
import { walkBelow } from '../../src/tree/traversal/walk.ts';
import type { Writer } from '../bulk/writer.ts';
import { ancestries, operationsOf } from '../projection/index-operations.ts';

/** Small, because every request of this process waits for a page's work at each of its round trips. */
const PAGE = 500;
/** A snapshot does not last for ever. Past this age it is only asked who belongs to the subtree. */
const SNAPSHOT_MS = 60_000;

/** The descendants of a folder, at the points where their documents are out of date. */
export interface Subtree {
  readonly id: string;
  readonly points: readonly Point[];
}

export interface SubtreeOptions {
  readonly snapshotMs?: number;
  /** Resolves when the next page may be sent. */
  beforePage?(): Promise<void>;
}

/** Leaves out the branches that cannot be read at any of `points`. */
function descend(reader: Reader, tops: Lineage[], points: readonly Point[], limit: number): AsyncIterable<Lineage[]> {
  const keys = [...new Set(points.flatMap(({ chain }) => chain))];
  return walkBelow({ children: (query: ChildQuery) => reader.snapshot.children({ ...query, keys }) }, tops, { limit });
}

/** `undefined` when there are more than `limit`. */
export async function fewDescendants(
  reader: Reader,
  top: Lineage,
  points: readonly Point[],
  limit: number,
): Promise<Lineage[] | undefined> {
  const found: Lineage[] = [];
  for await (const batch of descend(reader, [top], points, limit + 1)) {
    if (found.push(...batch) > limit) return undefined;
  }
  return found;
}

/**
 * Writes the subtrees as they are now. One snapshot says who belongs to them, so no folder slips past the walk.
 * One that has left before is written for the change that took it away.
 */
export async function writeSubtrees(
  writer: Writer,
  subtrees: readonly Subtree[],
  { snapshotMs = SNAPSHOT_MS, beforePage }: SubtreeOptions = {},
): Promise<void> {
  const later: { ids: string[]; points: readonly Point[] }[] = [];
  await writer.read(async ({ reader, points: shared, send }) => {
    const until = Date.now() + snapshotMs;
    for (const { ids, keys } of groupedByPoints(subtrees)) {
      const points = shared.filter(({ key }) => keys.includes(key));
      const tops = (await ancestries(reader, [...ids])).filter(
        ({ parent }) => !foldersOf(parent).some(({ id }) => ids.has(id)),
      );
      for (let from = 0; from < tops.length; from += PAGE) {
        for await (const batch of descend(reader, tops.slice(from, from + PAGE), points, PAGE)) {
          await beforePage?.();
          if (Date.now() < until) await send(await operationsOf(reader, batch, points));
          else later.push({ ids: batch.map(({ folder }) => folder.id), points });
        }
      }
    }
  });
  for (const { ids, points } of later) {
    await beforePage?.();
    await writer.read(async ({ reader, send }) =>
      send(await operationsOf(reader, await ancestries(reader, ids), points)),
    );
  }
  await writer.flush();
}

function groupedByPoints(subtrees: readonly Subtree[]): Iterable<{ ids: Set<string>; keys: string[] }> {
  const groups = new Map<string, { ids: Set<string>; keys: string[] }>();
  for (const { id, points } of subtrees) {
    const keys = points.map(({ key }) => key).sort();
    const group = groups.get(keys.join(' ')) ?? { ids: new Set(), keys };
    groups.set(keys.join(' '), group);
    group.ids.add(id);
  }
  return groups.values();
}
