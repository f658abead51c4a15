import { z } from 'zod';

const Word = z.string().regex(/^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$/, 'use up to 40 letters, digits, "_" and "-"');

const DimensionValue = z.strictObject({
  label: z.string().optional(),
  fallback: Word.optional(),
  locale: z.string().optional(),
  /** Values of other dimensions that do not go with this one. */
  excludes: z.record(Word, z.array(Word)).optional(),
  /** How the value appears in an address's path. May be empty. */
  segment: z
    .string()
    .regex(/^[a-z0-9_-]*$/, 'use lower-case letters, digits, "_" and "-"')
    .optional(),
  /** The value's host name, for a dimension with `url: "host"`. */
  host: z
    .string()
    .regex(/^[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d+)?$/, 'write a lower-case host name, such as example.de')
    .optional(),
});

const Dimension = z.strictObject({
  default: Word,
  values: z.record(Word, DimensionValue),
  url: z.enum(['path', 'host']).optional(),
});

export const DimensionSettings = z.record(
  z.string().regex(/^[A-Za-z][A-Za-z0-9_]{0,39}$/, 'use up to 40 letters, digits and "_", starting with a letter'),
  Dimension,
);

export type DimensionSettings = z.infer<typeof DimensionSettings>;
export type Dimension = z.infer<typeof Dimension>;
export type DimensionValue = z.infer<typeof DimensionValue>;
