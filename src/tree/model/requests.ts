import { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import { NAME_PATTERN } from '../../text/names.ts';
import { cleanText } from '../../text/title-path.ts';
import type { Properties as PropertyValues } from './model.ts';

/** Adds the issue that `parse` reports as `limit_exceeded`. */
function atMost(maximum: number, unit: string, sizeOf: (text: string) => number): z.core.CheckFn<string> {
  return ({ value, issues }) => {
    if (value.length * 3 <= maximum || sizeOf(value) <= maximum) return;
    issues.push({
      code: 'too_big',
      origin: 'string',
      maximum,
      input: value,
      message: `the limit is ${maximum} ${unit}`,
    });
  };
}

const Storable = z
  .string()
  .refine((text) => text.isWellFormed() && !text.includes('\0'), 'must be valid Unicode without NUL characters');
export const Text = Storable.overwrite(cleanText).min(1, 'must not be empty');
const withinKeyBytes = atMost(LIMITS.keyBytes, 'bytes', Buffer.byteLength);

export const Title = Text.check(atMost(LIMITS.titleLength, 'characters', (text) => [...text].length));
export const Aliases = z
  .array(Title)
  .max(LIMITS.aliases)
  .describe('Other names that search finds the folder by. The list replaces the one that is there.');
export const Name = z.string().max(LIMITS.nameLength).regex(NAME_PATTERN, 'use a-z, 0-9 and single inner hyphens');
export const ExternalId = Text.check(withinKeyBytes);
export const Ref = Text.check(withinKeyBytes);
export const TitlePath = Text;
export const FolderRef = Text.describe('An id or a path.');
export const DimInput = z.union([z.string(), z.record(z.string(), z.string())]);

/** Not `z.record`, which drops a `__proto__` key in silence, nor `z.json`, which recurses without a limit. */
export const Properties = z
  .unknown()
  .refine((value) => typeof value === 'object' && value !== null && !Array.isArray(value), 'expected an object')
  .meta({ type: 'object', additionalProperties: true }) as z.ZodType<PropertyValues, PropertyValues>;

export const RecursiveInput = z.strictObject({ recursive: z.boolean().optional() });

export const PageInput = z.strictObject({
  limit: z.int().min(1).max(LIMITS.items).default(100),
  cursor: z.string().optional(),
});

export const Sort = z.enum(['position', 'title', 'name', '-position', '-title', '-name']);

export const ChildrenInput = PageInput.extend({ sort: Sort.default('position'), count: z.boolean().optional() });

export const SubtreeInput = z.strictObject({ depth: z.int().min(0).optional(), sort: Sort.default('position') });

export const LookupInput = z
  .strictObject({ path: Text.optional(), titlePath: TitlePath.optional(), externalId: ExternalId.optional() })
  .refine((input) => Object.values(input).filter(Boolean).length === 1, 'give one of path, titlePath and externalId');

export const AssociationsInput = PageInput.extend(RecursiveInput.shape);

export const ChangesInput = PageInput.extend({
  after: z.int().min(0).optional().describe('A journal position. Without it, from the oldest change that is kept.'),
  folder: FolderRef.optional(),
  wait: z.number().min(0).max(60).optional().describe('Seconds to wait for a change when there is none.'),
});

export type DimInput = z.input<typeof DimInput>;
export type RecursiveInput = z.input<typeof RecursiveInput>;
export type PageInput = z.input<typeof PageInput>;
export type Sort = z.input<typeof Sort>;
export type ChildrenInput = z.input<typeof ChildrenInput>;
export type SubtreeInput = z.input<typeof SubtreeInput>;
export type LookupInput = z.input<typeof LookupInput>;
export type AssociationsInput = z.input<typeof AssociationsInput>;
export type ChangesInput = z.input<typeof ChangesInput>;
