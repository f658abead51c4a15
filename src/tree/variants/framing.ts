import { z } from 'zod';
import { requireWithin } from '../../common/limits.ts';
import { fieldsError } from '../../common/parse.ts';
import { Crop, Focus } from '../../media/settings.ts';
import type { Variant } from '../model/model.ts';

export const FramingInput = z.strictObject({
  focus: Focus.nullish().describe("Of a file: the point that crops keep in view, in shares of the image's sides."),
  crops: z
    .record(z.string().regex(/^[a-z][\w-]{0,63}$/i, 'name a preset'), Crop.nullable())
    .nullish()
    .describe('Of a file: the part that each preset shows. Merged; null clears one, or all.'),
});
type FramingInput = z.input<typeof FramingInput>;

export function setsFraming({ focus, crops }: FramingInput): boolean {
  return focus !== undefined || crops !== undefined;
}

export function withFraming(variant: Variant, input: FramingInput): Variant {
  if (!setsFraming(input)) return variant;
  if (!variant.file)
    throw fieldsError('invalid_request', [
      { field: input.crops === undefined ? 'focus' : 'crops', message: 'only a file has it' },
    ]);
  const { focus: oldFocus, crops: oldCrops, ...file } = variant.file;
  const focus = input.focus === undefined ? oldFocus : input.focus;
  const crops = Object.entries(input.crops === null ? {} : { ...oldCrops, ...input.crops }).flatMap(([preset, crop]) =>
    crop ? [[preset, crop] as const] : [],
  );
  requireWithin('properties', crops.length, 'The number of crops');
  return {
    ...variant,
    file: { ...file, ...(focus && { focus }), ...(crops.length > 0 && { crops: Object.fromEntries(crops) }) },
  };
}
