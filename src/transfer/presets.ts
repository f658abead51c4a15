import { z } from 'zod';
import { FoldexError, quote } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import { ExportOptions, ImportOptions } from './options.ts';

const Preset = z.strictObject({ ...ImportOptions.shape, ...ExportOptions.shape }).omit({ preset: true });

/** Named sets of options, for an import or export that recurs. */
export const Presets = z.record(z.string(), Preset).default({});

export type Presets = z.output<typeof Presets>;

/** Checks options, and fills in those that their preset has and they do not. */
export function withPreset<Options extends { preset?: string }>(
  schema: z.ZodType<Options> & { shape: object },
  input: unknown,
  presets: Presets,
): Options {
  const given = parse<z.ZodType<Options>>(schema, input);
  if (given.preset === undefined) return given;
  if (!Object.hasOwn(presets, given.preset)) {
    const names = Object.keys(presets).join(', ') || 'none';
    throw new FoldexError(
      'invalid_request',
      `There is no preset ${quote(given.preset)}. The settings file has: ${names}.`,
    );
  }
  const entries = [...Object.entries(presets[given.preset] ?? {}), ...Object.entries(given)];
  return parse<z.ZodType<Options>>(
    schema,
    Object.fromEntries(entries.filter(([key, value]) => key in schema.shape && value !== undefined)),
  );
}
