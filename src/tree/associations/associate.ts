import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { requireRight, requireRightEverywhere } from '../folders/locate.ts';
import { shownVariant } from '../folders/views.ts';
import { holdsFor, type Lineage } from '../model/lineage.ts';
import { type Caller, may } from '../permissions/caller.ts';
import { lastPlaceOf } from '../trash/trash.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { addAssociations, removeAssociations } from './associations.ts';

/** Ties a ref to the folder at every point, or with `isForVariant` to the point's own variant alone. */
export async function associate(
  edit: WriteContext,
  lineage: Lineage,
  ref: string,
  isForVariant: boolean,
): Promise<void> {
  (isForVariant ? requireRight : requireRightEverywhere)(edit, 'associate', lineage);
  if (isForVariant) await giveOwnVariant(edit, lineage);
  await addAssociations(edit.reader, lineage.folder.id, [{ ref, key: isForVariant ? edit.point.key : null }]);
}

/** Unties a ref from the folder and all its variants, or with `isForVariant` from the point's own variant alone. */
export async function dissociate(
  edit: WriteContext,
  lineage: Lineage,
  ref: string,
  isForVariant: boolean,
): Promise<void> {
  const { reader: tx, point } = edit;
  const { folder } = lineage;
  (isForVariant ? requireRight : requireRightEverywhere)(edit, 'associate', lineage);
  const query = { folderIds: [folder.id], ref };
  if (isForVariant) {
    const read = shownVariant(folder, point);
    if (!(await tx.associations(query)).some((link) => link.key !== null && holdsFor(link, read))) return;
    await giveOwnVariant(edit, lineage);
  }
  await removeAssociations(
    tx,
    folder.id,
    (await tx.associations(query)).filter(({ key }) => !isForVariant || key === point.key),
  );
}

/**
 * Unties a ref from all folders that the caller can read, trashed ones too, so that no restore brings it back.
 * Resolves to the journal position.
 */
export async function dissociateEverywhere(tree: Tree, caller: Caller, ref: string): Promise<number> {
  for (let after: { folderId: string; ref: string } | undefined; ; ) {
    const page = await tree.read((reader) => reader.associations({ ref, after, limit: 500 }));
    const folderIds = [...new Set(page.map(({ folderId }) => folderId))];
    const { seq } = await tree.write(caller, (tx) => dissociateFrom(tx, folderIds, ref), { bulk: true });
    after = page.at(-1);
    if (page.length < 500) return seq;
  }
}

async function dissociateFrom(tx: Transaction, folderIds: string[], ref: string): Promise<void> {
  if (folderIds.length === 0) return;
  const { points, defaultPoint } = tx.schema.space;
  const links = await tx.associations({ folderIds, ref });
  for (const place of await Promise.all(folderIds.map((id) => lastPlaceOf(tx, id)))) {
    if (!place || !points.some((point) => may(tx.caller, 'read', place, point))) continue;
    requireRightEverywhere(writeContextAt(tx, defaultPoint), 'associate', place);
    await removeAssociations(
      tx,
      place.folder.id,
      links.filter(({ folderId }) => folderId === place.folder.id),
    );
  }
}

function giveOwnVariant(edit: WriteContext, lineage: Lineage): Promise<Lineage> {
  return saveAt(edit, lineage.folder, withVariant(lineage.folder, variantToWrite(edit, lineage)));
}
