import { z } from 'zod';
import { Aliases, Properties } from '../../tree/model/requests.ts';

export const SKOS = 'http://www.w3.org/2004/02/skos/core#';
/** The namespace of what a folder has and SKOS lacks: `id`, `externalId`, `name`, `type` and `variant`. */
export const FOLDEX = 'urn:foldex:';

/** The SKOS notes, which are properties of the same name. */
export const SKOS_NOTES = ['definition', 'scopeNote', 'note', 'example', 'historyNote', 'editorialNote', 'changeNote'];

/** The JSON in a `foldex:variant`: what the labels and notes of a concept cannot say of one variant. */
export const VariantRest = z.strictObject({
  /** The point's label, as in `language:de,market:ch`. */
  point: z.string(),
  title: z.string().optional(),
  aliases: Aliases.optional(),
  properties: Properties.optional(),
});

export type VariantRest = z.infer<typeof VariantRest>;
