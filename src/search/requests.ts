import { z } from 'zod';
import { LIMITS } from '../common/limits.ts';
import { FolderRef, Ref } from '../tree/model/requests.ts';

/** These keep a query within what every engine takes. */
export const SEARCH_LIMITS = { values: 100, filters: 32, filterValues: 256, facets: 32 } as const;

function oneOrMore<Item extends z.ZodType>(
  item: Item,
  most: number = SEARCH_LIMITS.values,
): z.ZodUnion<[Item, z.ZodArray<Item>]> {
  return z.union([item, z.array(item).min(1).max(most)]);
}

const QueryText = z
  .string()
  .check(({ value, issues }) => {
    const maximum = LIMITS.queryLength;
    if (value.length <= maximum || [...value].length <= maximum) return;
    issues.push({
      code: 'too_big',
      origin: 'string',
      maximum,
      input: value,
      message: `the limit is ${maximum} characters`,
    });
  })
  .describe('Plain text, never a query language. "…" asks for a phrase.');

const Bound = z.union([z.string(), z.number()]).optional();

export const RangeFilter = z
  .strictObject({ gte: Bound, gt: Bound, lte: Bound, lt: Bound })
  .describe('Numbers, ISO 8601 dates, or a distance from now such as now-7d.');

const Values = oneOrMore(z.union([z.string(), z.number(), z.boolean()]));

export const FilterOperators = RangeFilter.extend({
  not: Values.optional().describe('None of these values. A folder without the property has none.'),
  exists: z.union([z.boolean(), z.enum(['true', 'false'])]).optional(),
});

export const PropertyFilter = z.union([Values, FilterOperators]);

/** `z.record` would drop a `__proto__` key in silence, so the entries are checked by `filtersOf`. */
const Filters = z
  .unknown()
  .refine(
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    'write it with a key, like filter[KEY]=VALUE or file[KEY]=VALUE',
  )
  .refine(
    (value) => Object.keys(value ?? {}).length <= SEARCH_LIMITS.filters,
    `name at most ${SEARCH_LIMITS.filters} properties`,
  )
  .meta({ type: 'object', additionalProperties: true }) as z.ZodType<
  Record<string, PropertyFilter>,
  Record<string, PropertyFilter>
>;

export const FILE_KEYS = [
  'mediaType',
  'size',
  'hash',
  'width',
  'height',
  'pages',
  'taken',
  'keywords',
  'author',
] as const;

/** Content is never a hit by itself. */
export const HIT_KINDS = ['folder', 'file', 'record'] as const;

const FIELDS = `kind|file\\.(${FILE_KEYS.join('|')})|properties\\.[\\s\\S]+`;
const FIELD_NAMES = `kind, properties.KEY or file.KEY (${FILE_KEYS.join(', ')})`;

const FacetName = z
  .string()
  .regex(new RegExp(`^(type|association|tree|${FIELDS})$`), `use type, association, tree, ${FIELD_NAMES}`);

const Sort = z
  .string()
  .regex(
    new RegExp(`^-?(relevance|title|updatedAt|${FIELDS})$`),
    `use relevance, title, updatedAt, ${FIELD_NAMES}, with "-" in front to reverse it`,
  );

const Scope = {
  kind: oneOrMore(z.enum(HIT_KINDS, 'use folder, file or record; content counts as the text of its page'))
    .optional()
    .describe('Several are ranked as one list. Without it, folders; or files, if there is a `file` filter.'),
  match: z
    .enum(['all', 'best'])
    .optional()
    .describe('all, the default: every hit has every word. best, for a search box: the folders that fit best.'),
  under: FolderRef.optional().describe('Only the descendants of this folder: an id or a path.'),
  parent: FolderRef.optional().describe('Only the children of this folder: an id or a path.'),
  type: oneOrMore(z.string()).optional().describe('A node type, with its subtypes. Several mean or.'),
  association: oneOrMore(Ref).optional().describe('A ref. Several mean or.'),
  filter: Filters.optional().describe('By property. The values of one key mean or; different keys mean and.'),
  file: Filters.optional().describe(`As \`filter\`, by ${FILE_KEYS.join(', ')}. A media type may be like image/*.`),
  fallback: z.boolean().optional().describe('false: only folders with a variant of their own at the point.'),
  minSeq: z
    .union([z.int().min(0), z.literal('latest')])
    .optional()
    .describe('Waits, for up to 30 seconds, until the index holds this journal position.'),
};

export const SearchQuery = z.strictObject({
  q: QueryText.optional(),
  ...Scope,
  facet: oneOrMore(FacetName, SEARCH_LIMITS.facets).optional(),
  facetLimit: z.int().min(1).max(LIMITS.items).default(100).describe('The most values that a facet lists.'),
  sort: Sort.optional().describe('By default relevance; without q, title.'),
  explain: z.boolean().optional().describe("Adds the engine's query, and the reasons for each hit's score."),
  limit: z.int().min(0).max(LIMITS.items).default(20),
  cursor: z.string().optional(),
});

export const SuggestQuery = z.strictObject({
  q: QueryText.optional(),
  ...Scope,
  limit: z.int().min(1).max(LIMITS.items).default(10),
});

export type FileKey = (typeof FILE_KEYS)[number];
export type HitKind = (typeof HIT_KINDS)[number];
export type RangeFilter = z.infer<typeof RangeFilter>;
export type FilterOperators = z.infer<typeof FilterOperators>;
export type PropertyFilter = z.infer<typeof PropertyFilter>;
export type SearchQuery = z.input<typeof SearchQuery>;
export type SuggestQuery = z.input<typeof SuggestQuery>;
export type ParsedQuery = z.output<typeof SearchQuery>;
