import { z } from 'zod';
import { fieldsError } from '../../common/parse.ts';
import { filingTitles } from '../../schema/filing-pattern.ts';
import type { NodeType } from '../../schema/node-types.ts';
import { contentFaults, convertedTo, merged, requireComplete, splitShared } from '../../schema/properties.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { type Lineage, ownVariant, propertiesOf } from '../model/lineage.ts';
import type { Folder, Properties } from '../model/model.ts';
import { Aliases, ExternalId, Name, Properties as PropertyInput, Slug, Title } from '../model/requests.ts';
import { FolderView } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { filingParent, filingValues } from '../rules/filing.ts';
import { lastPosition } from '../rules/positions.ts';
import { resolveProperties } from '../rules/property-input.ts';
import { childPages } from '../traversal/walk.ts';
import { FramingInput, setsFraming, withFraming } from '../variants/framing.ts';
import { saveAt, variantToWrite, withVariant } from '../variants/variants.ts';
import { shownVariant, viewAfterWrite } from './views.ts';

export const UpdateInput = z.strictObject({
  title: Title.optional(),
  aliases: Aliases.optional(),
  name: Name.optional(),
  slug: Slug.nullish().describe('null makes it from the title again.'),
  type: z.string().optional(),
  externalId: ExternalId.nullish(),
  properties: PropertyInput.optional().describe('Merged; null clears a key.'),
  resetProperties: z.boolean().optional().describe('First puts all properties back to their defaults.'),
  ...FramingInput.shape,
});
export type UpdateInput = z.input<typeof UpdateInput>;

export const updateOperation = defineOperation({
  name: 'update',
  args: ['folder'],
  input: UpdateInput,
  output: FolderView,
  run: async (context, input, folder) =>
    viewAfterWrite(context, await updateFolder(context, folder, input), input.folder),
});

export async function updateFolder(context: WriteContext, lineage: Lineage, input: UpdateInput): Promise<Lineage> {
  const { reader: tx, point } = context;
  const before = lineage.folder;
  const isRetyped = input.type !== undefined && input.type !== before.type;
  const type = isRetyped ? tx.schema.types.require(input.type ?? '') : tx.schema.types.of(before.type);
  const reset = input.resetProperties
    ? { ...cleared(propertiesOf(before, shownVariant(before, point))), ...type.defaults }
    : {};
  const values = { ...reset, ...(await resolveProperties(context, type, input.properties)) };
  const { shared, own } = splitShared(type, values);
  const isRetitled = input.title !== undefined || input.slug !== undefined || input.aliases !== undefined;

  if (isRetitled) requireRightToChange(context, lineage, { field: 'title', key: point.key });
  const isEdited = hasAny(own) || setsFraming(input);

  if (isEdited) requireRightToChange(context, lineage, { field: 'properties', key: point.key });
  if (input.name !== undefined) requireRightToChange(context, lineage, { field: 'name' });
  if (isRetyped || hasAny(shared) || input.externalId !== undefined)
    requireRightToChange(context, lineage, { field: 'properties' });

  const externalId = input.externalId === undefined ? before.externalId : input.externalId;
  let folder: Folder = { ...before, name: input.name ?? before.name, type: type.name, externalId };
  if (isRetitled || isEdited) {
    folder = withVariant(folder, withFraming(variantToWrite(context, lineage, { ...input, properties: own }), input));
  }
  if (isRetyped) folder = await retyped(tx, folder, type, values);
  folder = { ...folder, shared: merged(folder.shared, shared) };

  const written = isRetitled || hasAny(own) ? ownVariant(folder, point.key) : undefined;
  for (const variant of hasAny(shared) ? folder.variants : written ? [written] : [])
    requireComplete(type, propertiesOf(folder, variant));
  const faults = isRetyped ? contentFaults(type, folder) : [];
  if (faults.length > 0) throw fieldsError('invalid_property', faults);
  return saveAt(context, before, await refiled(context, lineage, folder, type));
}

/** Converts a folder to another type. Properties that `values` is about to replace need not fit that type. */
async function retyped(tx: Transaction, folder: Folder, type: NodeType, values: Properties): Promise<Folder> {
  for await (const children of type.children ? childPages(tx, { parentIds: [folder.id] }) : []) {
    for (const child of children) tx.schema.types.requireAllowedChild(type.name, child.type);
  }
  const replacedEverywhere = cleared(splitShared(type, values).shared);
  const variants = folder.variants.map((variant) => ({
    ...variant,
    properties: merged(variant.properties, replacedEverywhere),
  }));
  return { ...folder, ...convertedTo(type, { variants, shared: merged(folder.shared, cleared(values)) }) };
}

/** Moves the folder when this edit changes where its type files it. One that was moved by hand stays otherwise. */
async function refiled(context: WriteContext, lineage: Lineage, folder: Folder, type: NodeType): Promise<Folder> {
  const { filing } = type;
  if (!filing) return folder;
  const valuesOf = (at: Folder): Promise<Properties> =>
    filingValues(context.reader, at, shownVariant(at, context.point));
  const [oldValues, values] = [await valuesOf(lineage.folder), await valuesOf(folder)];
  const [was, is] = [oldValues, values].map((given) => JSON.stringify(filingTitles(filing, given)));
  const parent =
    was === is && lineage.folder.type === folder.type ? undefined : await filingParent(context, type, values);
  if (!parent || parent.folder.id === folder.parentId) return folder;
  for (const end of [lineage, parent]) requireRightToChange(context, end, { field: 'parentId' });
  return { ...folder, parentId: parent.folder.id, position: lastPosition(context.reader) };
}

function cleared(properties: Properties): Properties {
  return Object.fromEntries(Object.keys(properties).map((key) => [key, null]));
}

function hasAny(properties: Properties): boolean {
  return Object.keys(properties).length > 0;
}
