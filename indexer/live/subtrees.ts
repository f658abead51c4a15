import type { Point } from '../../src/dimensions/space.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { ChildQuery } from '../../src/tree/db/store.ts';
import { foldersOf, type Lineage } from '../../src/tree/model/lineage.ts';
import { approximateBytes } from '../../src/tree/model/sizes.ts';
import { walkBelow } from '../../src/tree/traversal/walk.ts';
import { shareOfTexts } from '../bulk/batches.ts';
import type { Writer } from '../bulk/writer.ts';
import { ancestriesById } from '../projection/ancestries.ts';
import { includerIds, linkedItems, pagesOf } from '../projection/dependents.ts';
import { operationsOf } from '../projection/index-operations.ts';

/** Pages are small, because a request to this process may wait for one at each of its round trips. */
const PAGE = 500;
/** A subtree within these bounds is small. */
const FEW = { folders: 200, bytes: 4 * 1024 * 1024, associations: 10_000, links: 500 };
/** Past this age, a snapshot only lists the subtree's ids. Their documents come from later snapshots. */
const SNAPSHOT_MS = 60_000;

/** The descendants of a folder, at the points where their documents are out of date. */
export interface Subtree {
  readonly id: string;
  readonly points: readonly Point[];
  /** It has moved, appeared or vanished, which also concerns the items that it links and the pages that include its files. */
  readonly isDisplaced?: boolean;
}

export interface SubtreeOptions {
  readonly snapshotMs?: number;
  /** Resolves when the next page may be sent. */
  beforePage?(): Promise<unknown>;
  /** Whether a descendant's documents are up to date already. */
  isFresh?(node: Lineage): boolean;
}

/** Walks below `tops`, without the branches that cannot be read at any of `points`. */
function descend(reader: Reader, tops: Lineage[], points: readonly Point[], limit: number): AsyncIterable<Lineage[]> {
  const keys = [...new Set(points.flatMap(({ chain }) => chain))];
  return walkBelow({ children: (query: ChildQuery) => reader.snapshot.children({ ...query, keys }) }, tops, { limit });
}

/**
 * Those of these nodes of a subtree that are not fresh, and the other nodes whose documents depend on where the nodes,
 * or the subtree's `tops`, are.
 */
export async function* withDependents(
  reader: Reader,
  nodes: Lineage[],
  { isDisplaced, isFresh }: Pick<Subtree, 'isDisplaced'> & Pick<SubtreeOptions, 'isFresh'>,
  tops: readonly Lineage[] = [],
): AsyncGenerator<Lineage[]> {
  const outdated = nodes.filter((node) => !isFresh?.(node));
  if (outdated.length > 0) yield outdated;
  if (!isDisplaced) return;
  yield* linkedItems(reader, [...tops, ...nodes]);
  yield* pagesOf(
    reader,
    await includerIds(
      reader,
      nodes.map(({ folder }) => folder),
    ),
  );
}

/** The descendants of `top` if its subtree is small; otherwise `undefined`. */
export async function fewDescendants(
  reader: Reader,
  top: Lineage,
  { points, isDisplaced }: Subtree,
): Promise<Lineage[] | undefined> {
  const found: Lineage[] = [];
  const most = isDisplaced ? FEW.links : FEW.associations;
  let [bytes, associations] = [0, isDisplaced ? top.folder.associationCount : 0];
  if (associations > most) return undefined;
  for await (const batch of descend(reader, [top], points, FEW.folders + 1)) {
    for (const { folder } of batch) {
      bytes += approximateBytes(folder) + FEW.bytes * shareOfTexts(folder);
      associations += folder.associationCount;
    }
    if (found.push(...batch) > FEW.folders || bytes > FEW.bytes || associations > most) return undefined;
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
  { snapshotMs = SNAPSHOT_MS, beforePage, isFresh }: SubtreeOptions = {},
): Promise<void> {
  const later: { ids: string[]; points: readonly Point[] }[] = [];
  await writer.session(async (session) => {
    const { reader, points: shared, send } = session;
    const until = Date.now() + snapshotMs;
    for (const { ids, keys, isDisplaced } of groupedByPoints(subtrees)) {
      const points = shared.filter(({ key }) => keys.includes(key));
      const write = async (nodes: Lineage[], tops?: Lineage[]): Promise<void> => {
        for await (const batch of withDependents(reader, nodes, { isDisplaced, isFresh }, tops)) {
          await beforePage?.();
          if (Date.now() < until) await send(operationsOf(session, batch, points));
          else later.push({ ids: batch.map(({ folder }) => folder.id), points });
        }
      };
      for await (const lineages of ancestriesById(reader, [...ids])) {
        const tops = lineages.filter(({ parent }) => !foldersOf(parent).some(({ id }) => ids.has(id)));
        await write([], tops);
        for await (const batch of descend(reader, tops, points, PAGE)) await write(batch);
      }
    }
  });
  for (const { ids, points } of later) {
    await beforePage?.();
    await writer.session(async (session) => {
      for await (const lineages of ancestriesById(session.reader, ids))
        await session.send(operationsOf(session, lineages, points));
    });
  }
  await writer.flush();
}

interface Group extends Pick<Subtree, 'isDisplaced'> {
  readonly ids: Set<string>;
  readonly keys: string[];
}

function groupedByPoints(subtrees: readonly Subtree[]): Iterable<Group> {
  const groups = new Map<string, Group>();
  for (const { id, points, isDisplaced } of subtrees) {
    const keys = points.map(({ key }) => key).sort();
    const name = `${!isDisplaced} ${keys.join(' ')}`;
    const group = groups.get(name) ?? { ids: new Set(), keys, isDisplaced };
    groups.set(name, group);
    group.ids.add(id);
  }
  return groups.values();
}
