import { FoldexError } from '../../common/errors.ts';
import type { WriteContext } from '../db/transaction.ts';
import { type Lineage, pathOf } from '../model/lineage.ts';
import { TRASH } from '../model/model.ts';
import { DeleteInput } from '../model/requests.ts';
import { Removed } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightEverywhere, requireRightOnItems, requireUnguarded } from '../permissions/rights.ts';
import { requireUnused } from '../rules/references.ts';
import { revised } from '../rules/save-folder.ts';
import { twinsOf } from '../rules/sibling-rules.ts';
import { newEntry, putEntry } from './trash.ts';

export const deleteOperation = defineOperation({
  name: 'delete',
  args: ['folder'],
  input: DeleteInput,
  output: Removed,
  run: (context, { recursive, force }, folder) => deleteFolder(context, folder, recursive, force),
});

/** Moves the subtree to the trash by writing its top folder. */
export async function deleteFolder(
  context: WriteContext,
  lineage: Lineage,
  recursive = false,
  force = false,
): Promise<Removed> {
  const { reader: tx } = context;
  requireRightEverywhere(context, 'delete', lineage);
  requireUnguarded(tx, lineage);
  const folder = (await tx.folder(lineage.folder.id)) ?? lineage.folder;
  const { id, parentId } = folder;
  if (!recursive && folder.height > 0 && (await tx.children({ parentIds: [id], limit: 1 })).length > 0) {
    throw new FoldexError('not_empty', `${pathOf(lineage)} has children. Ask for "recursive" to delete them too.`);
  }
  if (folder.kind === 'file' && !force) await requireUnused(context, lineage);
  await requireRightOnItems(context, 'delete', lineage);
  const twins = await twinsOf(tx, folder);
  putEntry(tx, { ...newEntry(tx, lineage, id), kind: 'folder', parentId, path: pathOf(lineage), twins });
  tx.put(folder, revised(tx, folder, { ...folder, parentId: TRASH }));
  tx.log('deleted', id, [{ field: 'parentId', from: parentId, to: null }]);
  return { trashId: id };
}
