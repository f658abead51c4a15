import { z } from 'zod';
import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { shownVariant } from '../folders/views.ts';
import { holdsFor, type Lineage } from '../model/lineage.ts';
import { defineOperation } from '../operations/operation.ts';
import { type Caller, may } from '../permissions/caller.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { lastPlaceOf } from '../trash/trash.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { addAssociations, removeAssociations } from './associations.ts';

export const associateOperation = defineOperation({
  name: 'associate',
  args: ['folder', 'ref'],
  input: z.strictObject({}),
  output: z.null(),
  run: (context, { ref, dim }, folder) => associate(context, folder, ref, !!dim).then(() => null),
});

export const dissociateOperation = defineOperation({
  name: 'dissociate',
  args: ['folder', 'ref'],
  input: z.strictObject({}),
  output: z.null(),
  run: (context, { ref, dim }, folder) => dissociate(context, folder, ref, !!dim).then(() => null),
});

/** Ties a ref to the folder at every point, or with `isForVariant` to the point's own variant alone. */
export async function associate(
  context: WriteContext,
  lineage: Lineage,
  ref: string,
  isForVariant: boolean,
): Promise<void> {
  requireRightToChange(context, lineage, { field: 'association', key: isForVariant ? context.point.key : undefined });
  if (isForVariant) await giveOwnVariant(context, lineage);
  await addAssociations(context.reader, lineage.folder.id, [{ ref, key: isForVariant ? context.point.key : null }]);
}

/** Unties a ref from the folder and all its variants, or with `isForVariant` from the point's own variant alone. */
export async function dissociate(
  context: WriteContext,
  lineage: Lineage,
  ref: string,
  isForVariant: boolean,
): Promise<void> {
  const { reader: tx, point } = context;
  const { folder } = lineage;
  requireRightToChange(context, lineage, { field: 'association', key: isForVariant ? context.point.key : undefined });
  const query = { folderIds: [folder.id], ref };
  if (isForVariant) {
    const read = shownVariant(folder, point);
    if (!(await tx.associations(query)).some((link) => link.key !== null && holdsFor(link, read))) return;
    await giveOwnVariant(context, lineage);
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
    requireRightToChange(writeContextAt(tx, defaultPoint), place, { field: 'association' });
    await removeAssociations(
      tx,
      place.folder.id,
      links.filter(({ folderId }) => folderId === place.folder.id),
    );
  }
}

function giveOwnVariant(context: WriteContext, lineage: Lineage): Promise<Lineage> {
  return saveAt(context, lineage.folder, withVariant(lineage.folder, variantToWrite(context, lineage)));
}
