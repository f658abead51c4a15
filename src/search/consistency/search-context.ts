import { FoldexError } from '../../common/errors.ts';
import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import type { ReadContext, Reader } from '../../tree/db/reader.ts';
import { requireVisible } from '../../tree/folders/locate.ts';
import { isVisible, type Lineage } from '../../tree/model/lineage.ts';
import type { DimInput } from '../../tree/model/requests.ts';
import { type Caller, may } from '../../tree/permissions/caller.ts';
import { topFolders } from '../../tree/permissions/top-folders.ts';
import { DOCUMENT_FORMAT } from '../document/mapping.ts';
import { all, type Condition, is, not, within } from '../engine/condition.ts';
import type { ParsedQuery } from '../requests.ts';
import { type GenerationState, readIndexState } from './index-state.ts';
import type { SubtreeChange, UnindexedMoves } from './unindexed-moves.ts';

/** What one caller may find in the index, as of one moment of the tree. */
export interface SearchContext {
  readonly schema: Schema;
  readonly point: Point;
  /** None while the first index for the point is being built. */
  readonly generation: GenerationState | undefined;
  /** An earlier release built the index, and queries would miss hits in it. The indexer replaces it. */
  readonly isOutdated: boolean;
  readonly seq: number;
  readonly indexedSeq: number;
  /** The place asked for, as far as the caller may read it, without the subtrees that are gone. */
  readonly scope: Condition;
  readonly under: Lineage | null;
  /** The tops of the subtrees that the caller may read; `null` for the whole tree. */
  readonly readable: readonly Lineage[] | null;
  /** The moves that the index has not reached. `null` when the journal cannot tell. */
  readonly moves: readonly SubtreeChange[] | null;
}

export async function searchContextOf(
  reader: Reader,
  pending: UnindexedMoves,
  caller: Caller,
  dim: DimInput | undefined,
  query: ParsedQuery,
): Promise<SearchContext> {
  const { head, schema } = reader;
  const point = searchablePoint(schema, dim);
  const scope = { reader, caller, point };
  const [{ live }, readable] = await Promise.all([
    readIndexState(reader),
    may(scope.caller, 'read', null, scope.point) ? null : topFolders(scope),
  ]);
  const [under, parent] = await Promise.all([query.under, query.parent].map((ref) => placeOf(scope, ref)));
  const generation = live?.points.some(({ key }) => key === point.key) ? live : undefined;
  // After a backup was restored, the index belongs to another history.
  const isOurs = generation?.storeId === head.storeId && generation.position <= head.seq && !generation.fault;
  const displaced = isOurs ? await pending.since(reader, generation) : [];
  const gone = await goneAmong(scope, displaced);

  const conditions: Condition[] = [];
  if (under) conditions.push(is('ancestorIds', [under.folder.id]));
  if (parent) conditions.push(is('parentId', [parent.folder.id]));
  else if (query.parent !== undefined) conditions.push({ op: 'isRoot' });
  if (query.fallback === false) conditions.push(is('fallback', ['false']));
  if (readable) conditions.push(within(readable.map(({ folder }) => folder.id)));
  if (gone.length > 0) conditions.push(not(within(gone)));
  return {
    schema,
    point,
    generation,
    isOutdated: generation !== undefined && generation.format !== DOCUMENT_FORMAT,
    seq: head.seq,
    indexedSeq: isOurs ? generation.position : 0,
    scope: all(conditions),
    under: under ?? null,
    readable,
    moves: isOurs && generation.position >= head.trimmedSeq ? displaced.filter(({ isMove }) => isMove) : null,
  };
}

function searchablePoint({ space }: Schema, dim: DimInput | undefined): Point {
  const point = space.point(dim);
  if (space.points.includes(point)) return point;
  throw new FoldexError(
    'invalid_dimension',
    `"none" has no index. Search at a point, such as ${space.defaultPoint.label}.`,
  );
}

function placeOf(scope: ReadContext, ref: string | undefined): Promise<Lineage> | null {
  return ref === undefined || ref === '/' ? null : requireVisible(scope, ref);
}

/** Judged by where they are now: a folder that was moved into a deleted subtree is gone, a restored one is not. */
async function goneAmong({ reader, point }: ReadContext, displaced: readonly SubtreeChange[]): Promise<string[]> {
  const ids = [...new Set(displaced.map(({ folderId }) => folderId))];
  const lineages = await Promise.all(ids.map((id) => reader.lineage(id)));
  return ids.filter((_, index) => !lineages[index] || !isVisible(lineages[index], point));
}
