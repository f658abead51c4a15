import { isDeepStrictEqual } from 'node:util';
import { FoldexError, quote } from '../../../common/errors.ts';
import { extended } from '../../../common/extended.ts';
import { fieldsError } from '../../../common/parse.ts';
import { NEUTRAL } from '../../../dimensions/space.ts';
import { FOLDER_TYPE, type NodeType } from '../../../schema/node-types.ts';
import {
  checkedValues,
  contentFaults,
  convertedTo,
  listedKeys,
  merged,
  picked,
  propertiesAt,
  requireComplete,
  splitShared,
} from '../../../schema/properties.ts';
import { comparableTitle, lookupText } from '../../../text/equal-titles.ts';
import { type Revision, revisionsOf, type StoredFile } from '../../../tree/model/file.ts';
import { ownVariant, propertiesOf, variantAt } from '../../../tree/model/lineage.ts';
import { type Folder, type Json, type Properties, propertyOf, type Variant } from '../../../tree/model/model.ts';
import { ownSchedule, withSchedules } from '../../../tree/model/schedules.ts';
import { TO_BE_MADE } from '../../../tree/rules/sibling-rules.ts';
import { copiedTo, variantWith, withVariant } from '../../../tree/variants/variants.ts';
import { Examples, invalidFile } from '../diagnostics.ts';
import type { ImportContext } from '../staging/import-context.ts';
import { hasIdentity, type StagedFolder, type StagedVariant } from '../staging/staged-folder.ts';

/** A staged row, with what the plan knows about it. */
export interface MergeInput {
  readonly row: number;
  readonly staged: StagedFolder;
  /** The points at which the folder has to be visible, for the rows below it. */
  readonly needed: readonly string[];
  warn(message: string, example?: string): void;
}

/** The empty folder from which a new one starts. Its id, position and dates are set when it is written. */
export const BLANK: Folder = {
  id: '',
  parentId: null,
  name: TO_BE_MADE,
  type: FOLDER_TYPE,
  externalId: null,
  position: '',
  version: 1,
  height: 0,
  variants: [],
  shared: {},
  associationCount: 0,
  formerAddresses: [],
  createdAt: '',
  updatedAt: '',
};

/** Applies the row to the stored folder, or to a blank one. The plan and the write both call this, so they cannot disagree. */
export function merge(context: ImportContext, before: Folder | undefined, input: MergeInput): Folder {
  const { staged } = input;
  const type = context.schema.types.of(staged.type ?? before?.type ?? context.options.type ?? FOLDER_TYPE);
  const start = withStagedSchedules(before ?? BLANK, staged);
  let folder: Folder = {
    ...start,
    name: staged.name ?? start.name,
    externalId: staged.externalId ?? start.externalId,
    type: type.name,
  };
  if (staged.stored) return restored(folder, staged, !before);
  if (!before && type.kind !== 'folder') folder = extended(folder, { kind: type.kind });

  const isRetyped = !!before && before.type !== type.name;
  let after = isRetyped ? { ...folder, ...convertedTo(type, folder) } : folder;
  if (!before && hasAny(type.defaults)) after = { ...after, shared: splitShared(type, type.defaults).shared };
  const isFound = !!before && context.staging.is(input.row, 'implied');
  for (const variant of isFound ? [] : variantsOf(context, input, !before))
    after = withValues(context, input, type, after, variant);
  after = withNeededVariants(context, input, after);

  for (const variant of type.requiredKeys.length > 0 ? after.variants : []) {
    if (variant !== (before && ownVariant(before, variant.key))) requireComplete(type, propertiesOf(after, variant));
  }
  const faults = isRetyped ? contentFaults(type, after) : [];
  if (faults.length > 0) throw fieldsError('invalid_property', faults);
  return after;
}

/** As with variants, an import removes no schedule. */
function withStagedSchedules(folder: Folder, { schedules = [] }: StagedFolder): Folder {
  if (schedules.length === 0) return folder;
  const kept = folder.schedules?.filter(({ key }) => !ownSchedule({ schedules }, key)) ?? [];
  return withSchedules(folder, [...kept, ...schedules]);
}

function restored(folder: Folder, { variants, stored, externalId }: StagedFolder, isNew: boolean): Folder {
  let after: Folder = {
    ...folder,
    externalId: externalId ?? null,
    ...(isNew ? stored : { shared: stored?.shared ?? {} }),
  };
  for (const { key, title = '', slug = TO_BE_MADE, properties = {}, file: given, ...rest } of variants) {
    const file = given && restoredFile(ownVariant(folder, key)?.file, given);
    after = withVariant(after, { key, title, slug, ...rest, properties, ...(file && { file }) });
  }
  return after;
}

/** A backup's bytes come back as a revision, so that those uploaded since are not lost. */
function restoredFile(stored: StoredFile | undefined, given: StoredFile): StoredFile {
  if (!stored) return given;
  const revisions = revisionsOf(stored);
  const { earlier: _, focus, crops, ...current } = given;
  if (current.hash !== stored.hash) revisions.push({ ...current, revision: stored.revision + 1 });
  const earlier = revisions.slice(0, -1);
  return {
    ...(revisions.at(-1) as Revision),
    ...(earlier.length > 0 && { earlier }),
    ...(focus && { focus }),
    ...(crops && { crops }),
  };
}

/** The row's variants, those with a title first, since the others may fall back to them. */
function variantsOf({ options }: ImportContext, { staged, warn }: MergeInput, isNew: boolean): StagedVariant[] {
  const { variants, externalId, name } = staged;
  const titled = variants.filter(({ title }) => title !== undefined);
  if (titled.length === variants.length && titled.length > 0) return variants;
  if (titled.length > 0 || !isNew) return [...titled, ...variants.filter(({ title }) => title === undefined)];
  const title = externalId?.slice(options.idPrefix?.length) ?? name;
  if (!title) throw invalidFile('The row has no title. Give it one.');
  warn('Rows without a title are named by their ids', title);
  return [{ ...variants[0], key: NEUTRAL, title }, ...variants.slice(1)];
}

function withValues(
  context: ImportContext,
  input: MergeInput,
  type: NodeType,
  folder: Folder,
  given: StagedVariant,
): Folder {
  const point = context.schema.space.byKey(given.key) ?? context.schema.space.neutral;
  // An export has each variant whole, so in a new folder none starts as a copy of its fallback.
  const isWhole = folder.id === BLANK.id && input.staged.name !== undefined && given.title !== undefined;
  const read = isWhole ? undefined : variantAt(folder, point);
  const { shared, own } = changedValues(
    context,
    input,
    type,
    read ? propertiesAt(type, folder, read, point) : folder.shared,
    given.properties,
  );
  const after = hasAny(shared) ? { ...folder, shared: merged(folder.shared, shared) } : folder;
  const aliases =
    given.aliases && !isDeepStrictEqual([...new Set(given.aliases)], read?.aliases ?? []) ? given.aliases : undefined;
  const slug = slugToSet(context, read?.key === point.key ? read : undefined, given);
  const hasValues = hasAny(own) || aliases !== undefined || slug !== undefined;
  if (given.title === undefined && !(read && hasValues)) {
    if (hasValues) input.warn(`Values were left out where a row has no title at ${point.label}`);
    return after;
  }
  const title =
    given.title !== undefined && isSameTitle(context, input, read?.title ?? '', given.title) ? undefined : given.title;
  let variant = variantWith(read, point, type, { title, aliases, slug, properties: hasAny(own) ? own : undefined });
  const { identifier } = given;
  if (identifier && identifier !== folder.id && identifier !== variant.identifier) variant = { ...variant, identifier };
  return variant === read ? after : withVariant(after, variant);
}

/** A stored slug is an address that is in use, so only `--update` changes it. One that got a number keeps it. */
function slugToSet(
  { options }: ImportContext,
  stored: Variant | undefined,
  { slug }: StagedVariant,
): string | undefined {
  if (!stored || slug === undefined) return slug;
  return options.update && stored.slug !== slug && stored.slug.replace(/-\d{3,}$/, '') !== slug ? slug : undefined;
}

/** Compares titles ignoring line endings, and ignoring case for a row that is matched by its title path. */
function isSameTitle({ options }: ImportContext, { staged }: MergeInput, stored: string, given: string): boolean {
  if (stored === given || stored.replace(/\r\n?/g, '\n') === given) return true;
  return (
    !options.update &&
    !hasIdentity(staged) &&
    lookupText(comparableTitle(stored)) === lookupText(comparableTitle(given))
  );
}

/** The values that differ from what is there, converted and checked. Stored values are not validated again. */
function changedValues(
  { converters, staging }: ImportContext,
  { row }: MergeInput,
  type: NodeType,
  stored: Properties,
  given: Properties | undefined,
): { shared: Properties; own: Properties } {
  if (!given) return { shared: {}, own: {} };
  if (!type.open) requireDeclaredKeys(type, stored, given);
  if (type.properties.size === 0 && !hasAny(stored) && !Object.values(given).includes(null)) {
    return { shared: {}, own: checkedValues(type, given) };
  }
  const differs = (value: Json, key: string): boolean => !isSameValue(propertyOf(stored, key) ?? null, value);
  const converter = converters[staging.location(row).file];
  const converted = { ...picked(given, differs) };
  for (const key of Object.keys(converted)) {
    const rule = type.properties.get(key);
    const value = rule && converter?.convert(key, rule, converted[key] as Json);
    if (value !== undefined && value !== null) converted[key] = value;
  }
  return splitShared(type, picked(checkedValues(type, picked(converted, differs)), differs));
}

function isSameValue(a: Json | undefined, b: Json): boolean {
  return typeof a === 'object' && typeof b === 'object' ? isDeepStrictEqual(a, b) : Object.is(a, b);
}

/** A shop's export has dozens of columns, so those that the type lacks are refused together, with the ways out. */
function requireDeclaredKeys(type: NodeType, stored: Properties, given: Properties): void {
  const isLacking = (value: Json, key: string): boolean =>
    !type.properties.has(key) && value !== null && !isSameValue(propertyOf(stored, key), value);
  const undeclared = picked(given, isLacking);
  if (!hasAny(undeclared)) return;
  const lacking = new Examples();
  for (const key of Object.keys(undeclared)) lacking.add(() => quote(key));
  const cure = 'Declare them, give the type "open": true, or leave their columns out with --ignore.';
  const cause = `The type ${type.name} has no such property: ${lacking} (it has: ${listedKeys(type)}).`;
  throw new FoldexError('invalid_property', `${cause} ${cure}`);
}

/** Copies the folder's title to each point where it has none and a descendant has one, which would be hidden. */
function withNeededVariants(context: ImportContext, { needed, staged, warn }: MergeInput, folder: Folder): Folder {
  if (needed.length === 0) return folder;
  let after = folder;
  const points = needed.flatMap((key) => context.schema.space.byKey(key) ?? []);
  // Fallbacks first: a variant at de serves de_CH too.
  for (const point of points.sort((a, b) => a.chain.length - b.chain.length)) {
    const model = ownVariant(after, staged.variants[0]?.key ?? NEUTRAL) ?? after.variants[0];
    if (!model || variantAt(after, point)) continue;
    warn(
      `Folders without a title at ${point.label} got the one that they have, for their children's sake`,
      model.title,
    );
    after = withVariant(after, copiedTo(model, point));
  }
  return after;
}

function hasAny(properties: Properties): boolean {
  for (const _ in properties) return true;
  return false;
}
