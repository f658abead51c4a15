import { z } from 'zod';
import { requireComplete } from '../../schema/properties.ts';
import type { WriteContext } from '../db/transaction.ts';
import { below, type Lineage, propertiesOf } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { FolderRef, Name, Title } from '../model/requests.ts';
import { FolderView } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightOnItems, requireRightToChange } from '../permissions/rights.ts';
import { positionAmong } from '../rules/positions.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { requireParent } from './locate.ts';
import { viewAfterWrite } from './views.ts';

export const MoveInput = z.strictObject({
  parent: FolderRef.nullable(),
  before: FolderRef.nullish().describe('The sibling that it goes in front of. Without it, the folder goes last.'),
  name: Name.optional(),
  title: Title.optional(),
});
export type MoveInput = z.input<typeof MoveInput>;

export const moveOperation = defineOperation({
  name: 'move',
  args: ['folder'],
  input: MoveInput,
  output: FolderView,
  run: async (context, input, folder) =>
    viewAfterWrite(context, await moveFolder(context, folder, input), input.folder),
});

/** Moves a subtree by writing only its top folder. */
export async function moveFolder(context: WriteContext, lineage: Lineage, input: MoveInput): Promise<Lineage> {
  requireRightToChange(context, lineage, { field: 'parentId' });
  const parent = await requireParent(context, input.parent);
  requireRightToChange(context, parent, { field: 'parentId' });
  const parentId = parent?.folder.id ?? null;
  if (parentId !== lineage.folder.parentId) await requireRightOnItems(context, 'move', lineage);
  const position = await positionAmong(context, parentId, input.before, lineage.folder);
  const moved = relabelled(context, below(parent, lineage.folder), input);
  return saveAt(context, lineage.folder, { ...moved, parentId, position });
}

/** The folder with the new name and title that a move or restore gives it. */
export function relabelled(
  context: WriteContext,
  lineage: Lineage,
  { name, title }: Pick<MoveInput, 'name' | 'title'>,
): Folder {
  if (name !== undefined) requireRightToChange(context, lineage, { field: 'name' });
  const folder = { ...lineage.folder, name: name ?? lineage.folder.name };
  if (title === undefined) return folder;
  requireRightToChange(context, lineage, { field: 'title', key: context.point.key });
  const variant = variantToWrite(context, lineage, { title });
  requireComplete(context.reader.schema.types.of(folder.type), propertiesOf(folder, variant));
  return withVariant(folder, variant);
}
