import { z } from 'zod';
import { ExportOptions, ImportOptions } from './options.ts';

const Preset = z.strictObject({ ...ImportOptions.shape, ...ExportOptions.shape }).omit({ preset: true });

/** Named sets of options, for an import or export that recurs. */
export const Presets = z.record(z.string(), Preset).default({});

export type Presets = z.output<typeof Presets>;
