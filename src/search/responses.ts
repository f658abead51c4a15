import { z } from 'zod';
import { FolderView } from '../tree/model/responses.ts';

const Highlights = z
  .record(z.string(), z.array(z.tuple([z.int(), z.int()])))
  .describe(
    'For `title`, `titlePath`, `aliases.INDEX` and `properties.KEY` (`properties.KEY.INDEX` in a list): ' +
      'the start and end of each match, in UTF-16 code units.',
  );

const Reason = z.object({ reason: z.string(), score: z.number() });

export const Snippet = z.object({
  text: z.string().describe('Plain text, never markup.'),
  highlights: z.array(z.tuple([z.int(), z.int()])).describe('The start and end of each match, in UTF-16 code units.'),
});

export const Hit = FolderView.extend({
  score: z.number(),
  highlights: Highlights,
  snippets: z.array(Snippet).describe("Up to three passages of a file's text or a page's content that have the query."),
  explanation: z.array(Reason).optional().describe('With explain: the parts of the score.'),
});

const RangeEnd = z.union([z.number(), z.string()]);

export const FacetValue = z.object({
  value: z.string().describe("What selects it: a type, a ref, a property's value or range, or the id for `under`."),
  count: z.int(),
  selected: z.boolean(),
  title: z.string().optional().describe('In the tree facet.'),
  path: z.string().optional().describe('In the tree facet.'),
  from: RangeEnd.optional().describe('The start of a range, which belongs to it.'),
  to: RangeEnd.optional().describe('The end of a range, which does not.'),
});

const Seq = z.int().describe('The journal position up to which the index is complete.');

const Ignored = z.array(z.string()).optional().describe('With match=best: the words of the query that no hit has.');
const NEAREST = 'With match=all, when nothing has every word: the first five hits of match=best.';

export const SearchAnswer = z.object({
  total: z.int(),
  seq: Seq,
  nextCursor: z.string().nullable(),
  items: z.array(Hit),
  facets: z.record(z.string(), z.array(FacetValue)),
  approximate: z.boolean().describe('Nothing matched as typed, so these hits are those that forgive typos.'),
  ignored: Ignored,
  nearest: z.array(Hit).optional().describe(NEAREST),
  explain: z.object({ engine: z.string(), order: z.array(z.string()), query: z.json() }).optional(),
});

export const Suggestion = FolderView.pick({
  id: true,
  kind: true,
  type: true,
  name: true,
  path: true,
  title: true,
  titlePath: true,
  url: true,
}).extend({ highlights: Highlights });

export const SuggestAnswer = z.object({
  seq: Seq,
  nextCursor: z.null(),
  items: z.array(Suggestion),
  ignored: Ignored,
  nearest: z.array(Suggestion).optional().describe(NEAREST),
});

export type Highlights = z.infer<typeof Highlights>;
export type Snippet = z.infer<typeof Snippet>;
export type Reason = z.infer<typeof Reason>;
export type Hit = z.infer<typeof Hit>;
export type FacetValue = z.infer<typeof FacetValue>;
export type SearchAnswer = z.infer<typeof SearchAnswer>;
export type Suggestion = z.infer<typeof Suggestion>;
export type SuggestAnswer = z.infer<typeof SuggestAnswer>;
