import { FoldexError } from '../../common/errors.ts';
import type { WriteContext } from '../db/transaction.ts';
import { requireRightEverywhere } from '../folders/locate.ts';
import { type Lineage, pathOf } from '../model/lineage.ts';
import { TRASH } from '../model/model.ts';
import { requireUnguarded } from '../rules/place-rules.ts';
import { revised } from '../rules/save-folder.ts';
import { twinsOf } from '../rules/sibling-rules.ts';
import { newEntry, putEntry, type Removed } from './trash.ts';

/** Moves the subtree to the trash by writing its top folder. */
export async function deleteFolder(edit: WriteContext, lineage: Lineage, recursive = false): Promise<Removed> {
  const { reader: tx } = edit;
  requireRightEverywhere(edit, 'delete', lineage);
  requireUnguarded(tx, lineage);
  const folder = (await tx.folder(lineage.folder.id)) ?? lineage.folder;
  const { id, parentId } = folder;
  if (!recursive && folder.height > 0 && (await tx.children({ parentIds: [id], limit: 1 })).length > 0) {
    throw new FoldexError('not_empty', `${pathOf(lineage)} has children. Ask for "recursive" to delete them too.`);
  }
  const twins = await twinsOf(tx, folder);
  putEntry(tx, { ...newEntry(tx, lineage, id), kind: 'folder', parentId, path: pathOf(lineage), twins });
  tx.put(folder, revised(tx, folder, { ...folder, parentId: TRASH }));
  tx.log('deleted', id, [{ field: 'parentId', from: parentId, to: null }]);
  return { trashId: id };
}
