import { FoldexError } from '../../common/errors.ts';
import { LIMITS, requireWithin } from '../../common/limits.ts';
import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import type { Reader } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import { below, isVisible, type Lineage, ownVariant, pathOf, visiblePoints } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { walkBelow } from '../traversal/walk.ts';

/** The points whose own variants no read can reach, because the parent is not visible there. */
export function hiddenPoints({ space }: Schema, { folder, parent }: Lineage): Point[] {
  return folder.variants
    .map(({ key }) => space.byKey(key))
    .filter((point): point is Point => !!point && point !== space.neutral && !isVisible(parent, point));
}

/** Refuses a write after which something that was visible, or was just written, could not be seen. */
export function requireNothingHidden(schema: Schema, before: Lineage | null, after: Lineage): void {
  const isPlaced = before?.folder.parentId !== after.folder.parentId;
  const hidden = hiddenPoints(schema, after).filter(
    ({ key }) => isPlaced || !before || !ownVariant(before.folder, key),
  );
  if (before && isPlaced) {
    hidden.push(...visiblePoints(before, schema.space).filter((point) => !isVisible(after.parent, point)));
  }
  if (hidden.length > 0) throw parentNotInDimension(after.parent, hidden);
}

export function parentNotInDimension(parent: Lineage | null, hidden: Point[]): FoldexError {
  const points = [...new Set(hidden)];
  const where = points.map(({ label }) => label).join('; ');
  return new FoldexError(
    'parent_not_in_dimension',
    `${pathOf(parent)} is not visible at ${where}, so the folder would be hidden there. Give it a title there, or adopt it.`,
    { points: points.map(({ dim }) => dim) },
  );
}

/** The folder with a height that fits below `parent`. Its subtree is walked only when the known bound does not. */
export async function withinDepth(reader: Reader, folder: Folder, parent: Lineage | null): Promise<Folder> {
  const { depth } = below(parent, folder);
  if (depth + folder.height <= LIMITS.depth) return folder;
  let deepest = depth;
  for await (const batch of walkBelow(reader, [below(parent, folder)])) {
    for (const lineage of batch) deepest = Math.max(deepest, lineage.depth);
  }
  requireWithin('depth', deepest, 'The depth that this would reach');
  return { ...folder, height: deepest - depth };
}

/** Raises the ancestors' heights to cover a child of this height. It changes no version and journals nothing. */
export function raiseAncestors(tx: Transaction, parent: Lineage | null, height: number): Lineage | null {
  if (!parent || parent.folder.height > height) return parent;
  const raised = { ...parent.folder, height: height + 1 };
  tx.put(parent.folder, raised);
  return below(raiseAncestors(tx, parent.parent, raised.height), raised);
}
