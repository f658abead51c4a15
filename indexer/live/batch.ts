import type { Point } from '../../src/dimensions/space.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import type { Lineage } from '../../src/tree/model/lineage.ts';
import type { Change } from '../../src/tree/model/model.ts';
import type { Source } from '../bulk/writer.ts';
import { ancestries, operationsAt, operationsOf } from '../projection/index-operations.ts';
import { pointsBelow, vacatedBy } from '../projection/invalidation.ts';
import { fewDescendants, type Subtree } from './subtrees.ts';

/** Up to this many subtrees of up to this size are written along with the changes themselves. */
const FEW_SUBTREES = 16;
const FEW_DESCENDANTS = 200;

/** The work that some journal entries call for. */
export interface Batch {
  readonly entries: Iterable<IndexOperation>;
  /** The subtrees that would hold up other changes, each with the first position that waits for it. */
  readonly large: readonly (Subtree & { readonly seq: number })[];
}

export async function planBatch({ reader, points }: Source, changes: readonly Change[]): Promise<Batch> {
  const ids = new Set(changes.map(({ folderId }) => folderId).filter((id) => id !== null));
  const changed = new Map((await ancestries(reader, [...ids])).map((lineage) => [lineage.folder.id, lineage]));

  const reached = new Map<Lineage, { seq: number; points: Point[] }>();
  for (const change of changes) {
    const top = changed.get(change.folderId ?? '');
    const below = top ? pointsBelow(change, top.folder, points) : [];
    if (!top || below.length === 0) continue;
    const { seq, points: earlier } = reached.get(top) ?? { seq: change.seq, points: [] };
    reached.set(top, { seq, points: [...new Set([...earlier, ...below])] });
  }

  const large: Batch['large'][number][] = [];
  const parts = await Promise.all([
    operationsOf(reader, [...changed.values()], points),
    operationsAt(
      reader,
      changes.flatMap((change) => vacatedBy(change, points)),
    ),
    ...[...reached].map(async ([top, { seq, points }]) => {
      const few = reached.size <= FEW_SUBTREES && (await fewDescendants(reader, top, points, FEW_DESCENDANTS));
      if (!few) large.push({ id: top.folder.id, points, seq });
      return few ? operationsOf(reader, few, points) : [];
    }),
  ]);
  return { entries: chain(parts), large };
}

function* chain<T>(parts: Iterable<T>[]): Iterable<T> {
  for (const part of parts) yield* part;
}
