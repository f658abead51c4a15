import { z } from 'zod';
import type { WriteContext } from '../db/transaction.ts';
import { shownVariant } from '../folders/views.ts';
import { holdsFor, type Lineage } from '../model/lineage.ts';
import { Ref } from '../model/requests.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { dropTrashedRef, refPiecesOf } from '../trash/trashed-refs.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { addAssociations, removeAssociations } from './associations.ts';
import { placeRef } from './order-refs.ts';

export const AssociateInput = z.strictObject({
  before: Ref.nullish().describe(
    'The ref that it goes in front of; null for last. Without it, only a new one goes last.',
  ),
});

export const associateOperation = defineOperation({
  name: 'associate',
  args: ['folder', 'ref'],
  input: AssociateInput,
  output: z.null(),
  run: async (context, { ref, dim, before }, folder) => {
    await associate(context, folder, ref, !!dim);
    if (before !== undefined) await placeRef(context, folder, ref, before);
    return null;
  },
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
  } else for (const id of await refPiecesOf(tx, folder.id)) await dropTrashedRef(tx, id, ref);
  await removeAssociations(
    tx,
    folder.id,
    (await tx.associations(query)).filter(({ key }) => !isForVariant || key === point.key),
  );
}

function giveOwnVariant(context: WriteContext, lineage: Lineage): Promise<Lineage> {
  return saveAt(context, lineage.folder, withVariant(lineage.folder, variantToWrite(context, lineage)));
}
