import { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import { showsNothing } from '../../text/equal-titles.ts';
import { isSlug, NAME_PATTERN } from '../../text/names.ts';
import { cleanText, splitTitles } from '../../text/title-path.ts';
import { FOLDERS_ONLY, NODE_KINDS, type NodeKind } from './kinds.ts';
import type { Properties as PropertyValues } from './model.ts';
import { FolderView } from './responses.ts';

/** The issue that `parse` reports as `limit_exceeded`. */
function tooBig(input: unknown, maximum: number, message: string): z.core.$ZodRawIssue {
  return { code: 'too_big', origin: 'value', maximum, input, message };
}

function atMost(maximum: number, unit: string, sizeOf: (text: string) => number): z.core.CheckFn<string> {
  return ({ value, issues }) => {
    if (value.length * 3 <= maximum || sizeOf(value) <= maximum) return;
    issues.push(tooBig(value, maximum, `the limit is ${maximum} ${unit}`));
  };
}

const Storable = z
  .string()
  .refine((text) => text.isWellFormed() && !text.includes('\0'), 'must be valid Unicode without NUL characters');
/** Cleaned text. Normalising is the costly part, so text of more than `maxLength` code units is refused before it. */
function textOf(maxLength: number, limit: string): z.ZodString {
  return Storable.check(({ value, issues }) => {
    if (value.length > maxLength) issues.push(tooBig(value, maxLength, `the limit is ${limit}`));
  })
    .overwrite((text) => (text.length > maxLength ? text : cleanText(text)))
    .min(1, 'must not be empty');
}

/** A list whose items are not checked beyond the first one too many. */
export function boundedList<Item extends z.ZodType>(
  item: Item,
  min: number,
  max: number,
): z.ZodType<z.output<Item>[], z.input<Item>[]> {
  const list = (min > 0 ? z.array(item).min(min) : z.array(item)).max(max);
  return z.preprocess((value) => (Array.isArray(value) ? value.slice(0, max + 1) : value), list) as never;
}

/** The longest title path: every character of every title takes two code units. */
const PATH_LENGTH = LIMITS.depth * (2 * LIMITS.titleLength + 1);

export const Text = textOf(PATH_LENGTH, `${LIMITS.depth} levels of ${LIMITS.titleLength} characters`);
const Key = textOf(8 * LIMITS.keyBytes, `${LIMITS.keyBytes} bytes`);
const withinKeyBytes = atMost(LIMITS.keyBytes, 'bytes', Buffer.byteLength);

/** A title as a backup may hold it: format 1 accepted titles that show nothing. */
export const StoredTitle = textOf(16 * LIMITS.titleLength, `${LIMITS.titleLength} characters`).check(
  atMost(LIMITS.titleLength, 'characters', (text) => [...text].length),
);
export const Title = StoredTitle.refine((text) => text === '' || !showsNothing(text), 'must not be empty');
export const Aliases = boundedList(Title, 0, LIMITS.aliases).describe(
  'Other names that search finds the folder by. The list replaces the one that is there.',
);
export const Name = z.string().max(LIMITS.nameLength).regex(NAME_PATTERN, 'use a-z, 0-9 and single inner hyphens');
export const Slug = z
  .string()
  .overwrite((text) => (text.length > 4 * LIMITS.nameLength ? text : text.normalize('NFC')))
  .max(LIMITS.nameLength)
  .refine(isSlug, 'use small letters of any script, digits and single inner hyphens');
export const ExternalId = Key.check(withinKeyBytes);
export const Ref = Key.check(withinKeyBytes);
export const TitlePath = Text.check(({ value, issues }) => {
  if (value.length > PATH_LENGTH || splitTitles(value).length <= LIMITS.depth) return;
  issues.push(tooBig(value, LIMITS.depth, `the limit is ${LIMITS.depth} levels`));
});
export const FolderRef = Text.describe('An id, a path, or `externalId:VALUE`.');
export const DimInput = z.union([z.string(), z.record(z.string(), z.string())]);

/** Refuses, before the write lock is taken, values that no variant could hold. The exact limits are checked later. */
function checkPropertiesSize({ value, issues }: z.core.ParsePayload): void {
  if (issues.length > 0) return;
  // A request may clear keys besides those that it sets, and cleaning may shorten its text.
  if (Object.keys(value as object).length > 4 * LIMITS.properties) {
    issues.push(tooBig(value, LIMITS.properties, `the limit is ${LIMITS.properties} properties`));
    return;
  }
  let size = 0;
  for (const waiting: unknown[] = [value]; waiting.length > 0 && size <= 2 * LIMITS.variantBytes; ) {
    const item = waiting.pop();
    if (typeof item === 'string') size += item.length;
    if (typeof item !== 'object' || item === null) continue;
    const children = Array.isArray(item) ? item : Object.values(item);
    size += 2 * children.length;
    if (size <= 2 * LIMITS.variantBytes) for (const child of children) waiting.push(child);
  }
  if (size > 2 * LIMITS.variantBytes)
    issues.push(tooBig(value, LIMITS.variantBytes, `the limit is ${LIMITS.variantBytes} bytes`));
}

/** Not `z.record`, which drops a `__proto__` key in silence, nor `z.json`, which recurses without a limit. */
export const Properties = z
  .unknown()
  .refine((value) => typeof value === 'object' && value !== null && !Array.isArray(value), 'expected an object')
  .check(checkPropertiesSize)
  .meta({ type: 'object', additionalProperties: true }) as z.ZodType<PropertyValues, PropertyValues>;

export const RecursiveInput = z.strictObject({ recursive: z.boolean().optional() });

export const DeleteInput = RecursiveInput.extend({
  force: z.boolean().optional().describe('Deletes a file although other nodes refer to it.'),
});

export const PageInput = z.strictObject({
  limit: z.int().min(1).max(LIMITS.items).default(100),
  cursor: z.string().optional(),
});

export const Sort = z.enum(['position', 'title', 'name', '-position', '-title', '-name']);

const Kind = z.enum(NODE_KINDS);
export const Kinds = z
  .union([Kind, z.array(Kind).min(1).max(16)], `use ${NODE_KINDS.join(', ')}`)
  .optional()
  .describe('The kinds of node to show. Repeatable. Without it, folders alone.');

/** The kinds that a request asks for, each once and in a fixed order. */
export function kindsIn({ kind }: { kind?: z.output<typeof Kinds> }): readonly NodeKind[] {
  return kind === undefined ? FOLDERS_ONLY : NODE_KINDS.filter((known) => [kind].flat().includes(known));
}

export const TrashInput = PageInput.extend({ kind: Kinds });

export const View = z.enum(['all', 'live']);

const Fields = z
  .union([z.string(), z.array(z.string())])
  .transform((given) => [given].flat().flatMap((text) => text.split(',').map((field) => field.trim())))
  .pipe(z.array(z.enum([...FolderView.keyof().options, 'children'])))
  .optional()
  .describe('Such as `title,url`. Leaves out all other fields but `id`, `children` and `refCount`.');
const Counts = z.boolean().optional().describe('Adds `refCount`: the different refs in the folder and all below it.');

export const LookupManyInput = z.strictObject({ folders: boundedList(FolderRef, 0, LIMITS.items), fields: Fields });

export const ChildrenInput = PageInput.extend({
  fields: Fields,
  counts: Counts,
  kind: Kinds,
  sort: Sort.default('position'),
  count: z.boolean().optional(),
});

export const SubtreeInput = z.strictObject({
  fields: Fields,
  counts: Counts,
  depth: z.int().min(0).optional(),
  sort: Sort.default('position'),
  kind: Kinds.describe('The kinds of node to show besides the folders. Repeatable.'),
});

export const LookupInput = z
  .strictObject({ path: Text.optional(), titlePath: TitlePath.optional(), externalId: ExternalId.optional() })
  .refine((input) => Object.values(input).filter(Boolean).length === 1, 'give one of path, titlePath and externalId');

export const AssociationsInput = PageInput.extend({
  ...RecursiveInput.shape,
  sort: z.enum(['ref', 'position']).default('ref').describe('The order within each folder.'),
  distinct: z.boolean().optional().describe('Lists each ref once, with the first of its folders in the tree.'),
  count: z.boolean().optional(),
});

export const LookupRefsInput = z.strictObject({ refs: boundedList(Ref, 0, LIMITS.items), fields: Fields });

export const ChangesInput = PageInput.extend({
  after: z.int().min(0).optional().describe('A journal position. Without it, from the oldest change that is kept.'),
  folder: FolderRef.optional(),
  kind: Kinds,
  wait: z.number().min(0).max(60).optional().describe('Seconds to wait for a change when there is none.'),
});

export type DimInput = z.input<typeof DimInput>;
export type RecursiveInput = z.input<typeof RecursiveInput>;
export type PageInput = z.input<typeof PageInput>;
export type TrashInput = z.input<typeof TrashInput>;
export type View = z.input<typeof View>;
export type LookupManyInput = z.input<typeof LookupManyInput>;
export type LookupRefsInput = z.input<typeof LookupRefsInput>;
export type Sort = z.input<typeof Sort>;
export type ChildrenInput = z.input<typeof ChildrenInput>;
export type SubtreeInput = z.input<typeof SubtreeInput>;
export type LookupInput = z.input<typeof LookupInput>;
export type AssociationsInput = z.input<typeof AssociationsInput>;
export type ChangesInput = z.input<typeof ChangesInput>;
