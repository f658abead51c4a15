import type { Point } from '../../src/dimensions/space.ts';
import type { DocumentKey } from '../../src/search/engine/indices.ts';
import { ownVariant } from '../../src/tree/model/lineage.ts';
import type { Change, Folder } from '../../src/tree/model/model.ts';

/** The points at which a change alters the documents of the folder's descendants. `folder` is as it is now. */
export function pointsBelow({ kind, fields }: Change, folder: Folder, points: readonly Point[]): readonly Point[] {
  if (folder.height === 0 || kind === 'created') return [];
  if (kind === 'moved' || kind === 'deleted' || kind === 'restored') return points;
  if (fields.some(({ field }) => field === 'name' || field === 'parentId')) return points;
  const retitled = fields.filter(({ field }) => field === 'title').map(({ key }) => key);
  // Skips points that read another variant earlier in their fallback chain.
  return points.filter(({ chain }) =>
    retitled.includes(chain.find((key) => retitled.includes(key) || ownVariant(folder, key)) ?? '\0'),
  );
}

/** Whether a change moves a folder and all below it, or makes them appear or vanish at some point. */
export function displaces({ kind, fields }: Change): boolean {
  if (kind === 'created') return false;
  if (kind === 'moved' || kind === 'deleted' || kind === 'restored') return true;
  return fields.some(
    ({ field, from, to }) => field === 'parentId' || (field === 'title' && (from === null || to === null)),
  );
}

/** The refs that a change ties to a folder or unties from it. */
export function changedRefs({ fields }: Change): string[] {
  return fields.filter(({ field }) => field === 'association').map(({ from, to }) => String(to ?? from));
}

/** The documents that a change may have orphaned, by purging their folder or removing the variant that they show. */
export function vacatedBy({ kind, nodeKind, folderId, fields }: Change, points: readonly Point[]): DocumentKey[] {
  if (folderId === null || nodeKind === 'content' || kind === 'created') return [];
  const removed = fields.filter(({ field, to }) => field === 'title' && to === null).map(({ key }) => key);
  return points
    .filter(({ chain }) => kind === 'purged' || chain.some((key) => removed.includes(key)))
    .map(({ key }) => ({ point: key, id: folderId }));
}
