import { FOLDER_TYPE } from '../../schema/node-types.ts';
import { defaultsOf, merged, requireComplete, splitShared } from '../../schema/properties.ts';
import type { WriteContext } from '../db/transaction.ts';
import type { Lineage } from '../model/lineage.ts';
import type { CreateInput } from '../model/requests.ts';
import { filingParent } from '../rules/filing.ts';
import { positionAmong } from '../rules/positions.ts';
import { givenValues } from '../rules/property-input.ts';
import { addFolder, newFolder } from '../rules/save-folder.ts';
import { TO_BE_MADE } from '../rules/sibling-rules.ts';
import { withAliases } from '../variants/variants.ts';
import { requireParent, requireRight } from './locate.ts';

export async function createFolder(edit: WriteContext, input: CreateInput): Promise<Lineage> {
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
      variants: [withAliases({ key: point.key, title: input.title, slug: TO_BE_MADE, properties: own }, input.aliases)],
      shared,
    }),
  );
}
