import type { Point } from '../../src/dimensions/space.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import type { Lineage } from '../../src/tree/model/lineage.ts';
import type { Change } from '../../src/tree/model/model.ts';
import { approximateBytes } from '../../src/tree/model/sizes.ts';
import { inBatches, shareOfTexts } from '../bulk/batches.ts';
import type { WriteSession } from '../bulk/writer.ts';
import { ancestriesById } from '../projection/ancestries.ts';
import { contentIdsOf, includerIds, namedItems, pagesOf } from '../projection/dependents.ts';
import { operationsAt, operationsOf } from '../projection/index-operations.ts';
import { changedRefs, displaces, pointsBelow, vacatedBy } from '../projection/invalidation.ts';
import { fewDescendants, type Subtree, withDependents } from './subtrees.ts';

/** Up to this many small subtrees are written along with the changes themselves. */
const FEW_SUBTREES = 16;

/** About the most bytes of documents that one batch calls for, so that it ends in seconds and saves its position. */
const BATCH_BYTES = 24 * 1024 * 1024;

/** The most refs that one batch ties or unties, each of which may name an item. */
const BATCH_REFS = 10_000;

/** A subtree that would hold up other changes, with the first and the last journal position that wait for it. */
export type LargeSubtree = Subtree & { readonly seq: number; readonly lastSeq: number };

/** The first of `changes` whose folders make a batch of bounded size; at least one. */
export async function leadingChanges({ reader, cached, points }: WriteSession, read: Change[]): Promise<Change[]> {
  const [changes = []] = inBatches(read, (change) => changedRefs(change).length / BATCH_REFS);
  const ids = [...new Set(changes.map(({ folderId }) => folderId).filter((id) => id !== null))];
  const loaded = new Set(await reader.leadingIds(ids.filter((id) => !cached.peek(id))));
  let bytes = 0;
  for (const id of ids) {
    if (bytes > BATCH_BYTES || !(loaded.has(id) || cached.peek(id))) {
      const end = changes.findIndex(({ folderId }) => folderId === id);
      return changes.slice(0, end);
    }
    const folder = cached.peek(id) ?? (await reader.folder(id));
    if (folder)
      bytes +=
        points.length * (approximateBytes(folder) / (folder.variants.length || 1) + 50 * folder.associationCount) +
        BATCH_BYTES * shareOfTexts(folder);
  }
  return changes;
}

/** The writes that some journal entries call for. Large subtrees are added to `deferred` instead. */
export async function* operationsFor(
  session: WriteSession,
  changes: readonly Change[],
  deferred: LargeSubtree[],
): AsyncGenerator<IndexOperation> {
  const { reader, cached, points } = session;
  const ids = new Set(changes.map(({ folderId }) => folderId).filter((id) => id !== null));
  const isFresh = ({ folder }: Lineage): boolean => ids.has(folder.id);
  let subtrees = 0;
  for await (const changed of ancestriesById(reader, [...ids], cached.peek)) {
    yield* operationsOf(session, changed, points);
    const outdated = outdatedSubtrees(changed, changes, points);
    subtrees += outdated.size;
    for (const [top, subtree] of outdated) {
      const few = subtrees <= FEW_SUBTREES && (await fewDescendants(reader, top, subtree));
      if (!few) deferred.push(subtree);
      else
        for await (const batch of withDependents(reader, few, { ...subtree, isFresh }, [top]))
          yield* operationsOf(session, batch, subtree.points);
    }
  }
  const nodes = new Map(changes.map(({ folderId, nodeKind }) => [folderId ?? '', nodeKind]));
  const includers = await includerIds(
    reader,
    [...nodes].map(([id, kind]) => ({ id, kind })),
  );
  // A node that is created later is written for that change.
  const lastSeq = changes.at(-1)?.seq ?? 0;
  const isLeft = (node: Lineage): boolean => !isFresh(node) && (node.folder.createdSeq ?? 0) <= lastSeq;
  const linked = namedItems(reader, [...new Set(changes.flatMap(changedRefs))]);
  for (const dependents of [linked, pagesOf(reader, [...changes.flatMap(contentIdsOf), ...includers])]) {
    for await (const batch of dependents) yield* operationsOf(session, batch.filter(isLeft), points);
  }
  const vacated = changes.flatMap((change) => vacatedBy(change, points));
  yield* operationsAt(session, vacated);
}

/** Those of the changed folders whose descendants, or the items that they link, need new documents. */
function outdatedSubtrees(
  changed: readonly Lineage[],
  changes: readonly Change[],
  points: readonly Point[],
): Map<Lineage, LargeSubtree> {
  const byId = new Map(changed.map((lineage) => [lineage.folder.id, lineage]));
  const outdated = new Map<Lineage, LargeSubtree>();
  for (const change of changes) {
    const top = byId.get(change.folderId ?? '');
    if (!top || top.folder.kind) continue;
    const isDisplaced = displaces(change);
    const below = isDisplaced && top.folder.associationCount > 0 ? points : pointsBelow(change, top.folder, points);
    if (below.length === 0) continue;
    const earlier = outdated.get(top);
    outdated.set(top, {
      id: top.folder.id,
      seq: earlier?.seq ?? change.seq,
      lastSeq: change.seq,
      points: [...new Set([...(earlier?.points ?? []), ...below])],
      isDisplaced: isDisplaced || earlier?.isDisplaced,
    });
  }
  return outdated;
}
