import { fieldsError } from '../../common/parse.ts';
import { filingTitles } from '../../schema/filing-pattern.ts';
import type { NodeType } from '../../schema/node-types.ts';
import {
  contentFaults,
  convertedTo,
  defaultsOf,
  merged,
  requireComplete,
  splitShared,
} from '../../schema/properties.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { type Lineage, ownVariant, propertiesOf } from '../model/lineage.ts';
import type { Folder, Properties, Variant } from '../model/model.ts';
import type { UpdateInput } from '../model/requests.ts';
import { filingParent } from '../rules/filing.ts';
import { lastPosition } from '../rules/positions.ts';
import { givenValues } from '../rules/property-input.ts';
import { TO_BE_MADE } from '../rules/sibling-rules.ts';
import { saveAt, variantToWrite, withAliases, withVariant } from '../variants/variants.ts';
import { requireRight, requireRightEverywhere } from './locate.ts';
import { shownVariant } from './views.ts';

export async function updateFolder(edit: WriteContext, lineage: Lineage, input: UpdateInput): Promise<Lineage> {
  const { reader: tx, point } = edit;
  const before = lineage.folder;
  const isRetyped = input.type !== undefined && input.type !== before.type;
  const type = isRetyped ? tx.schema.types.require(input.type ?? '') : tx.schema.types.of(before.type);
  const reset = input.resetProperties
    ? { ...cleared(propertiesOf(before, shownVariant(before, point))), ...defaultsOf(type) }
    : {};
  const values = { ...reset, ...(await givenValues(edit, type, input.properties)) };
  const { shared, own } = splitShared(type, values);
  const isRetitled = input.title !== undefined || input.slug !== undefined || input.aliases !== undefined;

  if (isRetitled) requireRight(edit, 'retitle', lineage);
  if (hasAny(own)) requireRight(edit, 'edit', lineage);
  if (input.name !== undefined) requireRightEverywhere(edit, 'rename', lineage);
  if (isRetyped || hasAny(shared) || input.externalId !== undefined) requireRightEverywhere(edit, 'edit', lineage);

  const externalId = input.externalId === undefined ? before.externalId : input.externalId;
  let folder: Folder = { ...before, name: input.name ?? before.name, type: type.name, externalId };
  if (isRetitled || hasAny(own)) {
    const variant = withAliases(withSlug(variantToWrite(edit, lineage, input.title), input.slug), input.aliases);
    folder = withVariant(folder, { ...variant, properties: merged(variant.properties, own) });
  }
  if (isRetyped) folder = await retyped(tx, folder, type, values);
  folder = { ...folder, shared: merged(folder.shared, shared) };

  const written = isRetitled || hasAny(own) ? ownVariant(folder, point.key) : undefined;
  for (const variant of hasAny(shared) ? folder.variants : written ? [written] : [])
    requireComplete(type, propertiesOf(folder, variant));
  const faults = isRetyped ? contentFaults(type, folder) : [];
  if (faults.length > 0) throw fieldsError('invalid_property', faults);
  return saveAt(edit, before, await refiled(edit, lineage, folder, type));
}

function withSlug(variant: Variant, slug: string | null | undefined): Variant {
  if (slug === undefined) return variant;
  const { slugFixed: _, ...rest } = variant;
  return slug === null ? { ...rest, slug: TO_BE_MADE } : { ...rest, slug, slugFixed: true };
}

/** `values` are about to be set, so what they replace need not fit the new type. */
async function retyped(tx: Transaction, folder: Folder, type: NodeType, values: Properties): Promise<Folder> {
  for (let after: Folder | undefined; type.children; ) {
    const children: Folder[] = await tx.children({ parentIds: [folder.id], after, limit: 2000 });
    for (const child of children) tx.schema.types.requireAllowedChild(type.name, child.type);
    after = children.at(-1);
    if (!after) break;
  }
  const replacedEverywhere = cleared(splitShared(type, values).shared);
  const variants = folder.variants.map((variant) => ({
    ...variant,
    properties: merged(variant.properties, replacedEverywhere),
  }));
  return { ...folder, ...convertedTo(type, { variants, shared: merged(folder.shared, cleared(values)) }) };
}

/** Moves the folder when this edit changes where its type files it. One that was moved by hand stays otherwise. */
async function refiled(edit: WriteContext, lineage: Lineage, folder: Folder, type: NodeType): Promise<Folder> {
  const { filing } = type;
  if (!filing) return folder;
  const valuesOf = (at: Folder): Properties => propertiesOf(at, shownVariant(at, edit.point));
  const [was, is] = [lineage.folder, folder].map((at) => JSON.stringify(filingTitles(filing, valuesOf(at))));
  const parent =
    was === is && lineage.folder.type === folder.type ? undefined : await filingParent(edit, type, valuesOf(folder));
  if (!parent || parent.folder.id === folder.parentId) return folder;
  for (const end of [lineage, parent]) requireRightEverywhere(edit, 'move', end);
  return { ...folder, parentId: parent.folder.id, position: lastPosition(edit.reader) };
}

function cleared(properties: Properties): Properties {
  return Object.fromEntries(Object.keys(properties).map((key) => [key, null]));
}

function hasAny(properties: Properties): boolean {
  return Object.keys(properties).length > 0;
}
