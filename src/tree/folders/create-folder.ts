import { z } from 'zod';
import { FOLDER_TYPE } from '../../schema/node-types.ts';
import { merged, requireComplete, splitShared } from '../../schema/properties.ts';
import type { WriteContext } from '../db/transaction.ts';
import type { StoredFile } from '../model/file.ts';
import type { Lineage } from '../model/lineage.ts';
import { Aliases, ExternalId, FolderRef, Name, Properties, Title } from '../model/requests.ts';
import { FolderView } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRight } from '../permissions/rights.ts';

import { filingParent } from '../rules/filing.ts';
import { positionAmong } from '../rules/positions.ts';
import { resolveProperties } from '../rules/property-input.ts';
import { addFolder, newFolder } from '../rules/save-folder.ts';
import { TO_BE_MADE } from '../rules/sibling-rules.ts';
import { withAliases } from '../variants/variants.ts';
import { requireParent } from './locate.ts';
import { viewAfterWrite } from './views.ts';

export const CreateInput = z.strictObject({
  title: Title,
  aliases: Aliases.optional(),
  parent: FolderRef.nullish(),
  name: Name.optional(),
  type: z.string().optional(),
  properties: Properties.optional(),
  externalId: ExternalId.nullish(),
  before: FolderRef.nullish(),
});
export type CreateInput = z.input<typeof CreateInput>;

export const createOperation = defineOperation({
  name: 'create',
  args: [],
  input: CreateInput,
  output: FolderView,
  run: async (context, input) => viewAfterWrite(context, await createFolder(context, input)),
});

/** Creates a node of any kind. A file gets its bytes as `file`. */
export async function createFolder(context: WriteContext, input: CreateInput, file?: StoredFile): Promise<Lineage> {
  const { reader: tx, point } = context;
  const type = tx.schema.types.require(input.type ?? FOLDER_TYPE);
  const values = merged(type.defaults, await resolveProperties(context, type, input.properties));
  requireComplete(type, values);
  const given = await requireParent(context, input.parent);
  const parent = (await filingParent(context, type, values)) ?? given;
  requireRight(context, 'create', parent);

  const { shared, own } = splitShared(type, values);
  const parentId = parent?.folder.id ?? null;
  const created = await addFolder(
    tx,
    newFolder(tx, {
      parentId,
      name: input.name ?? TO_BE_MADE,
      type: type.name,
      externalId: input.externalId ?? null,
      position: await positionAmong(context, parentId, input.before),
      variants: [
        withAliases(
          { key: point.key, title: input.title, slug: TO_BE_MADE, properties: own, ...(file && { file }) },
          input.aliases,
        ),
      ],
      shared,
    }),
  );
  if (created.folder.kind) requireRight(context, 'create', created);
  return created;
}
