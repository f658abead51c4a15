import { filingParent } from './filing.ts';
import type { CreateInput } from './inputs.ts';
import type { Lineage } from './lineage.ts';
import { requireParent, requireRight } from './locate.ts';
import { FOLDER_TYPE } from './node-types.ts';
import { positionAmong } from './positions.ts';
import { defaultsOf, merged, requireComplete, splitShared } from './properties.ts';
import { givenValues } from './property-input.ts';
import { addFolder, newFolder } from './save-folder.ts';
import { TO_BE_MADE } from './sibling-rules.ts';
import type { Edit } from './transaction.ts';

export async function createFolder(edit: Edit, input: CreateInput): Promise<Lineage> {
  const { reader: tx, point } = edit;
  const type = tx.schema.types.require(input.type ?? FOLDER_TYPE);
  const values = merged(defaultsOf(type), await givenValues(edit, type, input.properties));
  requireComplete(type, values);
  const given = await requireParent(edit, input.parent);
  const parent = (await filingParent(edit, type, values)) ?? given;
  requireRight(edit, 'create', parent);

  const { shared, own } = splitShared(type, values);
  const parentId = parent?.folder.id ?? null;
  return addFolder(
    tx,
    newFolder(tx, {
      parentId,
      name: input.name ?? TO_BE_MADE,
      type: type.name,
      externalId: input.externalId ?? null,
      position: await positionAmong(edit, parentId, input.before),
      variants: [{ key: point.key, title: input.title, slug: TO_BE_MADE, properties: own }],
      shared,
    }),
  );
}
