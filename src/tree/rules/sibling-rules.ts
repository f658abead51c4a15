import { FoldexError, quote } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Point } from '../../dimensions/space.ts';
import { comparableInFormat1, comparableTitle, comparableTitleIn } from '../../text/equal-titles.ts';
import { nameFrom, numbered, slugFrom } from '../../text/names.ts';
import type { Reader } from '../db/reader.ts';
import { FOLDERS_ONLY, kindOf, sharesTitles } from '../model/kinds.ts';
import { ownVariant, variantAt } from '../model/lineage.ts';
import { siblingKey } from '../model/lookup-keys.ts';
import type { Folder, Variant } from '../model/model.ts';

/** In place of a name or slug, asks for one that is made from the title. */
export const TO_BE_MADE = '';

export interface EqualTitle {
  sibling: Folder;
  point: Point;
  title: string;
}

type Named = Pick<Folder, 'parentId' | 'name' | 'variants'> & Partial<Pick<Folder, 'kind' | 'externalId'>>;

/** Fetches in one query what the rules below ask for. Call it concurrently for many folders before saving them. */
export function prefetchSiblings(reader: Reader, folder: Named, { allowsEqualTitles = false } = {}): Promise<unknown> {
  const texts = siblingTexts(reader, folder, allowsEqualTitles);
  return Promise.all(texts.map((text) => reader.siblings(folder.parentId, text)));
}

/** The texts by which the rules below first look for the folder's siblings. */
export function siblingTexts(reader: Reader, folder: Named, allowsEqualTitles: boolean): string[] {
  const texts = new Set([folder.name || (folder.kind === 'record' ? madeName(folder) : TO_BE_MADE)]);
  for (const variant of folder.variants) {
    texts.add(variant.slug || madeSlug(reader, variant));
    if (!allowsEqualTitles && !sharesTitles(folder)) texts.add(comparableTitle(variant.title));
  }
  texts.delete(TO_BE_MADE);
  return [...texts];
}

/** The folder's name. If a sibling has it, a generated name gets a number and a given name is refused. */
export async function uniqueName(reader: Reader, folder: Folder): Promise<string> {
  const isTaken = async (name: string): Promise<boolean> =>
    ((await reader.childNamed(folder.parentId, name))?.id ?? folder.id) !== folder.id;
  if (folder.name === TO_BE_MADE) return firstFree(madeName(folder), isTaken);
  if (!(await isTaken(folder.name))) return folder.name;
  throw new FoldexError('name_taken', `The name ${quote(folder.name)} is taken there. Give another name.`);
}

export function freeName(reader: Reader, parentId: string | null, wanted: string): Promise<string> {
  return firstFree(wanted, async (name) => !!(await reader.childNamed(parentId, name)));
}

/** The variant with a slug that no sibling has where it is read. A slug that was just set by hand is refused instead. */
export async function withUniqueSlug(
  reader: Reader,
  before: Folder | null,
  folder: Folder,
  variant: Variant,
): Promise<Variant> {
  const isTaken = (slug: string): Promise<boolean> => isSlugTaken(reader, folder, variant, slug);
  if (variant.slug !== TO_BE_MADE) {
    if (!(await isTaken(variant.slug))) return variant;
    const previous = before && ownVariant(before, variant.key);
    if (before && variant.slugFixed && previous?.slug !== variant.slug) {
      throw new FoldexError('slug_taken', `The slug ${quote(variant.slug)} is taken there. Give another slug.`);
    }
  }
  let base = variant.slugFixed ? variant.slug : madeSlug(reader, variant);
  // Thousands of records may share a title. Their names tell them apart at once, where numbers would have to be tried.
  if (folder.kind === 'record' && folder.externalId && !variant.slugFixed) {
    if (!(await isTaken(base))) return { ...variant, slug: base };
    base = slugWithName(base, folder.name);
  }
  return { ...variant, slug: await firstFree(base, isTaken) };
}

function slugWithName(slug: string, name: string): string {
  return nameFrom(`${slug.slice(0, LIMITS.nameLength / 2)}-${name}`);
}

/** Once their `siblingTexts` are cached: the keys of the slugs that those of these records get whose titles repeat. */
export function recordSlugKeys(reader: Reader, folders: readonly Folder[]): string[] {
  const seen = new Set<string>();
  const keys: string[] = [];
  for (const folder of folders) {
    for (const variant of folder.kind === 'record' ? folder.variants : []) {
      if (variant.slug !== TO_BE_MADE) continue;
      const slug = madeSlug(reader, variant);
      const isRepeat = seen.size === seen.add(slug).size;
      if (isRepeat || reader.loader.peekKey(siblingKey(folder.parentId, slug))?.length)
        keys.push(siblingKey(folder.parentId, slugWithName(slug, folder.name || madeName(folder))));
    }
  }
  return keys;
}

export async function isSlugTaken(reader: Reader, folder: Folder, variant: Variant, slug: string): Promise<boolean> {
  const others = (await reader.siblings(folder.parentId, slug)).filter(({ id }) => id !== folder.id);
  if (others.length === 0 && folder.parentId !== null) return false;
  return pointsReading(reader, folder, variant).some(
    (point) =>
      others.some((other) => variantAt(other, point)?.slug === slug) ||
      (folder.parentId === null && reader.schema.isReservedRootSlug(slug, point)),
  );
}

/** Each sibling that has the folder's title at some point, among folders and files. */
export async function equalTitles(reader: Reader, folder: Folder): Promise<EqualTitle[]> {
  const found: EqualTitle[] = [];
  for (const variant of sharesTitles(folder) ? [] : folder.variants) {
    const title = comparableTitle(variant.title);
    for (const sibling of await reader.siblings(folder.parentId, title)) {
      if (sibling.id === folder.id || sharesTitles(sibling)) continue;
      const points = pointsReading(reader, folder, variant).filter((point) => hasTitle(sibling, point, variant.title));
      found.push(...points.map((point) => ({ sibling, point, title: variant.title })));
    }
  }
  return found;
}

export async function twinsOf(reader: Reader, folder: Folder): Promise<string[]> {
  return [...new Set((await equalTitles(reader, folder)).map(({ sibling }) => sibling.id))];
}

export function hasTitle(folder: Folder, point: Point, title: string): boolean {
  const own = variantAt(folder, point)?.title;
  return own !== undefined && comparableTitleIn(point.locale, own) === comparableTitleIn(point.locale, title);
}

/** The children of these kinds that a step of a title path names. Where the rule of format 1 finds some too, it keeps its meaning. */
export async function childrenTitled(
  reader: Reader,
  parentId: string | null,
  point: Point,
  title: string,
  kinds = FOLDERS_ONLY,
): Promise<Folder[]> {
  const text = comparableTitle(title);
  const found = [
    ...(await reader.siblings(parentId, text)).filter((child) => !sharesTitles(child)),
    ...(kinds.some((kind) => sharesTitles({ kind })) ? await reader.sharingTitle(parentId, text) : []),
  ];
  const candidates = found.filter((child) => kinds.includes(kindOf(child)));
  const equal = candidates.filter((child) => hasTitle(child, point, title));
  if (equal.length === 1) return equal;
  const formerlyEqual = (equal.length > 0 ? equal : candidates).filter(
    (child) => comparableInFormat1(variantAt(child, point)?.title ?? '') === comparableInFormat1(title),
  );
  return formerlyEqual.length > 0 ? formerlyEqual : equal;
}

/** Quotes only the titles at points where `mayRead` holds. */
export function titleTaken(clashes: EqualTitle[], mayRead: (point: Point) => boolean = () => true): FoldexError {
  const points = [...new Set(clashes.map(({ point }) => point))];
  const where = points.some(({ key }) => key) ? ` at ${points.map(({ label }) => label).join('; ')}` : '';
  const titles = [
    ...new Set(clashes.map(({ title, point }) => (mayRead(point) ? quote(title) : 'of this folder'))),
  ].join(', ');
  return new FoldexError('title_taken', `A sibling already has the title ${titles}${where}. Give another title.`, {
    points: points.map(({ dim }) => dim),
  });
}

/** A record is named after its external id, and all else after its first title. */
function madeName({ kind, externalId, variants }: Pick<Folder, 'variants'> & Partial<Folder>): string {
  return nameFrom((kind === 'record' && externalId) || (variants[0]?.title ?? ''));
}

export function madeSlug({ schema }: Reader, { key, title }: Pick<Variant, 'key' | 'title'>): string {
  return slugFrom(title, schema.space.byKey(key)?.locale ?? 'und');
}

function pointsReading(reader: Reader, folder: Folder, variant: Variant): Point[] {
  // Asking the chain first spares a search of all variants at each point.
  return reader.schema.space.points.filter(
    (point) => point.chain.includes(variant.key) && variantAt(folder, point)?.key === variant.key,
  );
}

/** Finds a free numbered name. After eight tries it doubles and bisects, so thousands of equal names stay cheap. */
export async function firstFree(
  base: string,
  isTaken: (name: string) => Promise<boolean>,
  nth = numbered,
): Promise<string> {
  let [taken, free] = [-1, 0];
  while (await isTaken(nth(base, free))) [taken, free] = [free, free < 8 ? free + 1 : free * 2];
  while (free - taken > 1) {
    const middle = (taken + free) >> 1;
    if (await isTaken(nth(base, middle))) taken = middle;
    else free = middle;
  }
  return nth(base, free);
}
