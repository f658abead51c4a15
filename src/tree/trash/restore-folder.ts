import { z } from 'zod';
import { FoldexError } from '../../common/errors.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { requireParent } from '../folders/locate.ts';
import { relabelled } from '../folders/move-folder.ts';
import { below, type Lineage } from '../model/lineage.ts';
import { FolderRef, Name, Title } from '../model/requests.ts';
import { requireRightEverywhere, requireRightOnItems } from '../permissions/rights.ts';
import { changedFields } from '../rules/folder-changes.ts';
import { freePosition, lastPosition } from '../rules/positions.ts';
import { externalIdTaken, revised } from '../rules/save-folder.ts';
import { saveAt } from '../variants/variants.ts';
import { inspectSubtree, type RestoreSurvey } from './inspect-subtree.ts';
import { dropEntry, type FolderEntry, lastPlaceOf, notInTrash } from './trash.ts';

export const RestoreInput = z.strictObject({
  parent: FolderRef.nullish().describe('Without it, where the folder was; null for a root.'),
  name: Name.optional(),
  title: Title.optional(),
  dropExternalIds: z.boolean().optional(),
});
export type RestoreInput = z.input<typeof RestoreInput>;

/** Brings a subtree back, to where it was unless another parent is given. A refusal comes before any write. */
export async function restoreFolder(
  context: WriteContext,
  entry: FolderEntry,
  input: RestoreInput,
  survey?: RestoreSurvey,
): Promise<Lineage> {
  const { reader: tx } = context;
  const trashed = await tx.folder(entry.folderId);
  if (!trashed) throw notInTrash(entry.id);
  const parent =
    input.parent === undefined ? await formerParent(tx, entry) : await requireParent(context, input.parent);
  const parentId = parent?.folder.id ?? null;
  requireRightEverywhere(context, 'restore', parent);

  // Elsewhere, other grants could show items that were hidden where they lay.
  const place = parentId !== entry.parentId && (await lastPlaceOf(tx, trashed.id));
  if (place) await requireRightOnItems(context, 'restore', place);

  const position = parentId === entry.parentId ? await freePosition(tx, parentId, trashed.position) : lastPosition(tx);
  const placed = { ...relabelled(context, below(parent, trashed), input), parentId, position };
  const { released, reused } = await inspectSubtree(tx, entry, below(parent, placed), survey);
  if (reused.length > 0 && !input.dropExternalIds) {
    throw externalIdTaken(reused, 'Ask for "dropExternalIds" to restore the folders without them.');
  }

  const top = released.find(({ id }) => id === placed.id) ?? placed;
  const restored = await saveAt(context, trashed, top, { tolerate: ({ sibling }) => entry.twins.includes(sibling.id) });
  for (const folder of released.filter(({ id }) => id !== placed.id)) {
    const before = (await tx.folder(folder.id)) ?? folder;
    tx.put(before, revised(tx, before, folder));
    tx.log('updated', folder.id, changedFields(before, folder));
  }
  dropEntry(tx, entry);
  return restored;
}

async function formerParent(tx: Transaction, entry: FolderEntry): Promise<Lineage | null> {
  const parent = entry.parentId === null ? null : await tx.lineage(entry.parentId);
  if (parent !== undefined) return parent;
  throw new FoldexError(
    'folder_not_found',
    'Its parent has been deleted too. Restore that first, or give another parent.',
  );
}
