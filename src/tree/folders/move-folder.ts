import { requireComplete } from '../../schema/properties.ts';
import type { WriteContext } from '../db/transaction.ts';
import { below, type Lineage, propertiesOf } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import type { MoveInput } from '../model/requests.ts';
import { positionAmong } from '../rules/positions.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { requireParent, requireRight, requireRightEverywhere } from './locate.ts';

/** Writes this one folder, whatever lies below it. */
export async function moveFolder(edit: WriteContext, lineage: Lineage, input: MoveInput): Promise<Lineage> {
  requireRightEverywhere(edit, 'move', lineage);
  const parent = await requireParent(edit, input.parent);
  requireRightEverywhere(edit, 'move', parent);
  const parentId = parent?.folder.id ?? null;
  const position = await positionAmong(edit, parentId, input.before, lineage.folder);
  const moved = relabelled(edit, below(parent, lineage.folder), input);
  return saveAt(edit, lineage.folder, { ...moved, parentId, position });
}

/** The folder under the name and title that are to make room for it in a new place. */
export function relabelled(
  edit: WriteContext,
  lineage: Lineage,
  { name, title }: Pick<MoveInput, 'name' | 'title'>,
): Folder {
  if (name !== undefined) requireRightEverywhere(edit, 'rename', lineage);
  const folder = { ...lineage.folder, name: name ?? lineage.folder.name };
  if (title === undefined) return folder;
  requireRight(edit, 'retitle', lineage);
  const variant = variantToWrite(edit, lineage, title);
  requireComplete(edit.reader.schema.types.of(folder.type), propertiesOf(folder, variant));
  return withVariant(folder, variant);
}
