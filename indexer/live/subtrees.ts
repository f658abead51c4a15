import type { Point } from '../../src/dimensions/space.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { ChildQuery } from '../../src/tree/db/store.ts';
import { foldersOf, type Lineage } from '../../src/tree/model/lineage.ts';
import { approximateBytes } from '../../src/tree/model/sizes.ts';
import { walkBelow } from '../../src/tree/traversal/walk.ts';
import type { Writer } from '../bulk/writer.ts';
import { ancestriesById } from '../projection/ancestries.ts';
import { operationsOf } from '../projection/index-operations.ts';

/** Pages are small, because a request to this process may wait for one at each of its round trips. */
const PAGE = 500;
/** A subtree within these bounds is small. */
const FEW = { folders: 200, bytes: 4 * 1024 * 1024, associations: 10_000 };
/** Past this age, a snapshot only lists the subtree's ids. Their documents come from later snapshots. */
const SNAPSHOT_MS = 60_000;

/** The descendants of a folder, at the points where their documents are out of date. */
export interface Subtree {
  readonly id: string;
  readonly points: readonly Point[];
}

export interface SubtreeOptions {
  readonly snapshotMs?: number;
  /** Resolves when the next page may be sent. */
  beforePage?(): Promise<unknown>;
}

/** Walks below `tops`, without the branches that cannot be read at any of `points`. */
function descend(reader: Reader, tops: Lineage[], points: readonly Point[], limit: number): AsyncIterable<Lineage[]> {
  const keys = [...new Set(points.flatMap(({ chain }) => chain))];
  return walkBelow({ children: (query: ChildQuery) => reader.snapshot.children({ ...query, keys }) }, tops, { limit });
}

/** The descendants of `top` if its subtree is small; otherwise `undefined`. */
export async function fewDescendants(
  reader: Reader,
  top: Lineage,
  points: readonly Point[],
): Promise<Lineage[] | undefined> {
  const found: Lineage[] = [];
  let [bytes, associations] = [0, 0];
  for await (const batch of descend(reader, [top], points, FEW.folders + 1)) {
    for (const { folder } of batch) {
      bytes += approximateBytes(folder);
      associations += folder.associationCount;
    }
    if (found.push(...batch) > FEW.folders || bytes > FEW.bytes || associations > FEW.associations) return undefined;
  }
  return found;
}

/**
 * Writes the subtrees as they are now. One snapshot lists their folders, so that none slips past the walk.
 * A folder that has left a subtree is written for the change that moved it.
 */
export async function writeSubtrees(
  writer: Writer,
  subtrees: readonly Subtree[],
  { snapshotMs = SNAPSHOT_MS, beforePage }: SubtreeOptions = {},
): Promise<void> {
  const later: { ids: string[]; points: readonly Point[] }[] = [];
  await writer.session(async ({ reader, points: shared, send }) => {
    const until = Date.now() + snapshotMs;
    for (const { ids, keys } of groupedByPoints(subtrees)) {
      const points = shared.filter(({ key }) => keys.includes(key));
      for await (const lineages of ancestriesById(reader, [...ids])) {
        const tops = lineages.filter(({ parent }) => !foldersOf(parent).some(({ id }) => ids.has(id)));
        for await (const batch of descend(reader, tops, points, PAGE)) {
          await beforePage?.();
          if (Date.now() < until) await send(operationsOf(reader, batch, points));
          else later.push({ ids: batch.map(({ folder }) => folder.id), points });
        }
      }
    }
  });
  for (const { ids, points } of later) {
    await beforePage?.();
    await writer.session(async ({ reader, send }) => {
      for await (const lineages of ancestriesById(reader, ids)) await send(operationsOf(reader, lineages, points));
    });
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
