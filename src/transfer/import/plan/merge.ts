import { isDeepStrictEqual } from 'node:util';
import { fieldsError } from '../../../common/parse.ts';
import { NEUTRAL, type Point } from '../../../dimensions/space.ts';
import { FOLDER_TYPE, type NodeType } from '../../../schema/node-types.ts';
import {
  checkedValues,
  contentFaults,
  convertedTo,
  defaultsOf,
  merged,
  requireComplete,
  splitShared,
} from '../../../schema/properties.ts';
import { comparableTitle } from '../../../text/title-path.ts';
import { ownVariant, propertiesOf, variantAt } from '../../../tree/model/lineage.ts';
import { type Folder, type Json, type Properties, propertyOf, type Variant } from '../../../tree/model/model.ts';
import { TO_BE_MADE } from '../../../tree/rules/sibling-rules.ts';
import { copiedTo, retitled, withVariant } from '../../../tree/variants/variants.ts';
import { unreadable } from '../diagnostics.ts';
import type { Run } from '../staging/import-context.ts';
import { type Entry, type EntryVariant, hasIdentity } from '../staging/staged-folder.ts';

/** One row, with what the sketch knows of it. */
export interface Wish {
  readonly row: number;
  readonly entry: Entry;
  /** The points at which the folder has to be visible, for the rows below it. */
  readonly needed: readonly string[];
  warn(message: string, example?: string): void;
}

/** A folder that has nothing yet. Its id, position and dates are given when it is written. */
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

/** The folder as the row wants it. The plan and the write both call this, so they cannot disagree. */
export function merge(run: Run, before: Folder | undefined, wish: Wish): Folder {
  const { entry } = wish;
  const type = run.schema.types.of(entry.type ?? before?.type ?? run.options.type ?? FOLDER_TYPE);
  const start = before ?? BLANK;
  const folder: Folder = {
    ...start,
    name: entry.name ?? start.name,
    externalId: entry.externalId ?? start.externalId,
    type: type.name,
  };
  if (entry.stored) return restored(folder, entry, !before);

  const isRetyped = !!before && before.type !== type.name;
  let after = isRetyped ? { ...folder, ...convertedTo(type, folder) } : folder;
  if (!before && type.properties.size > 0) after = { ...after, shared: splitShared(type, defaultsOf(type)).shared };
  const isFound = !!before && run.sketch.is(wish.row, 'implied');
  for (const variant of isFound ? [] : variantsOf(run, wish, !before))
    after = withValues(run, wish, type, after, variant);
  after = withNeededVariants(run, wish, after);

  for (const variant of type.properties.size > 0 ? after.variants : []) {
    if (variant !== (before && ownVariant(before, variant.key))) requireComplete(type, propertiesOf(after, variant));
  }
  const faults = isRetyped ? contentFaults(type, after) : [];
  if (faults.length > 0) throw fieldsError('invalid_property', faults);
  return after;
}

function restored(folder: Folder, { variants, stored, externalId }: Entry, isNew: boolean): Folder {
  let after: Folder = {
    ...folder,
    externalId: externalId ?? null,
    ...(isNew ? stored : { shared: stored?.shared ?? {} }),
  };
  for (const { key, title = '', slug = TO_BE_MADE, properties = {}, ...rest } of variants) {
    after = withVariant(after, { key, title, slug, ...rest, properties });
  }
  return after;
}

/** Those with a title first, since the others may lean on them. */
function variantsOf({ options }: Run, { entry, warn }: Wish, isNew: boolean): EntryVariant[] {
  const { variants, externalId, name } = entry;
  const titled = variants.filter(({ title }) => title !== undefined);
  if (titled.length === variants.length && titled.length > 0) return variants;
  if (titled.length > 0 || !isNew) return [...titled, ...variants.filter(({ title }) => title === undefined)];
  const title = externalId?.slice(options.idPrefix?.length) ?? name;
  if (!title) throw unreadable('The row has no title. Give it one.');
  warn('Rows without a title are named by their ids', title);
  return [{ key: NEUTRAL, title, properties: variants[0]?.properties }, ...variants.slice(1)];
}

function withValues(run: Run, wish: Wish, type: NodeType, folder: Folder, given: EntryVariant): Folder {
  const point = run.schema.space.byKey(given.key) ?? run.schema.space.neutral;
  // An export has each variant whole, so in a new folder none starts as a copy of its fallback.
  const isWhole = folder.id === BLANK.id && wish.entry.name !== undefined && given.title !== undefined;
  const read = isWhole ? undefined : variantAt(folder, point);
  const { shared, own } = changedValues(run, wish, type, { ...read?.properties, ...folder.shared }, given.properties);
  const after = hasAny(shared) ? { ...folder, shared: merged(folder.shared, shared) } : folder;
  if (given.title === undefined && !(read && hasAny(own))) {
    if (hasAny(own)) wish.warn(`Values were left out where a row has no title at ${point.label}`);
    return after;
  }
  let variant: Variant = read ? (read.key === point.key ? read : copiedTo(read, point)) : started(type, point);
  if (given.title !== undefined && !isSameTitle(run, wish, variant.title, given.title))
    variant = retitled(variant, given.title);
  if (hasAny(own))
    variant = { ...variant, properties: hasAny(variant.properties) ? merged(variant.properties, own) : own };
  const { identifier } = given;
  if (identifier && identifier !== folder.id && identifier !== variant.identifier) variant = { ...variant, identifier };
  return variant === read ? after : withVariant(after, variant);
}

function started(type: NodeType, { key }: Point): Variant {
  const properties = type.properties.size > 0 ? splitShared(type, defaultsOf(type)).own : {};
  return { key, title: '', slug: TO_BE_MADE, properties };
}

/** A row that is known by its title path may spell it in any case. A file's line ends say nothing of a title's. */
function isSameTitle({ options }: Run, { entry }: Wish, stored: string, given: string): boolean {
  if (stored === given || stored.replace(/\r\n?/g, '\n') === given) return true;
  return !options.update && !hasIdentity(entry) && comparableTitle(stored) === comparableTitle(given);
}

/** The values that differ from what is there, converted and checked. What is stored already is not judged again. */
function changedValues(
  { converters, sketch }: Run,
  { row }: Wish,
  type: NodeType,
  stored: Properties,
  given: Properties | undefined,
): { shared: Properties; own: Properties } {
  if (!given) return { shared: {}, own: {} };
  if (type.properties.size === 0 && !hasAny(stored) && !Object.values(given).includes(null)) {
    return { shared: {}, own: checkedValues(type, given) };
  }
  const differs = ([key, value]: [string, Json]): boolean => !isDeepStrictEqual(propertyOf(stored, key) ?? null, value);
  const converted = Object.entries(given)
    .filter(differs)
    .map(([key, value]): [string, Json] => {
      const rule = type.properties.get(key);
      return [key, (rule && converters[sketch.spot(row).file]?.convert(key, rule, value)) ?? value];
    });
  const checked = checkedValues(type, Object.fromEntries(converted.filter(differs)));
  return splitShared(type, Object.fromEntries(Object.entries(checked).filter(differs)));
}

/** Gives the folder the title that it has wherever a row below it would be hidden otherwise. */
function withNeededVariants(run: Run, { needed, entry, warn }: Wish, folder: Folder): Folder {
  let after = folder;
  const points = needed.flatMap((key) => run.schema.space.byKey(key) ?? []);
  // Fallbacks first: a variant at de serves de_CH too.
  for (const point of points.sort((a, b) => a.chain.length - b.chain.length)) {
    const model = ownVariant(after, entry.variants[0]?.key ?? NEUTRAL) ?? after.variants[0];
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
