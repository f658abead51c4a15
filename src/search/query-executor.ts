import type { Point } from '../dimensions/space.ts';
import type { Schema } from '../schema/schema.ts';
import { stemmerOf } from '../text/stemmer.ts';
import type { SearchContext } from './consistency/search-context.ts';
import { rulesOf } from './document/property-rules.ts';
import { all, type Condition, isAlways } from './engine/condition.ts';
import type { Clause, FindRequest, Found, Searcher } from './engine/searcher.ts';
import { Facet } from './filters/facets.ts';
import { type Filter, filtersOf, narrowing } from './filters/filters.ts';
import { clausesOf } from './matching/ranking.ts';
import { Synonyms } from './matching/synonyms.ts';
import { type Language, type Term, termsOf } from './matching/terms.ts';
import type { ParsedQuery } from './requests.ts';
import type { FacetValue } from './responses.ts';
import { Paging } from './results/paging.ts';

/** One understanding of the query's text. */
interface Understanding {
  readonly forgiving: boolean;
  readonly terms: readonly Term[];
  readonly criteria: readonly Clause[];
}

export interface SearchResult extends Understanding, Found {
  readonly facets: Record<string, FacetValue[]>;
  readonly nextCursor: string | null;
}

const languages = new WeakMap<Schema, Map<Point, Language>>();

/** Asks the engine what one search has to know. Making one checks the query against the settings. */
export class QueryExecutor {
  readonly language: Language;
  readonly paging: Paging;
  readonly #text: string;
  readonly #filters: ReadonlyMap<string, Filter>;
  readonly #facets: readonly Facet[];

  constructor(
    private readonly searcher: Searcher,
    private readonly query: ParsedQuery,
    private readonly context: SearchContext,
  ) {
    const { schema, point, under, readable } = context;
    this.language = languageOf(schema, point);
    this.#text = (query.q ?? '')
      .toWellFormed()
      .replace(/\p{Cc}/gu, ' ')
      .trim();
    this.paging = new Paging(this.#text, query, point);
    this.#filters = filtersOf(query, schema);
    const facetContext = { schema, filters: this.#filters, under, readable, limit: query.facetLimit };
    this.#facets = [...new Set([query.facet ?? []].flat())].map((name) => new Facet(name, facetContext));
  }

  /**
   * Typos are forgiven only when nothing in scope matches as typed, so they never bury a true match, in any order, nor
   * swell a count. The filters have no say in that: choosing in a facet only ever narrows the hits.
   */
  async run(scope: Condition): Promise<SearchResult> {
    const { resumed } = this.paging;
    let understanding = this.#understand(resumed?.forgiving ?? false);
    let found = await this.#findPage(understanding, scope);
    if (!resumed && found.total === 0) {
      const forgiving = this.#understand(true);
      const isWider = JSON.stringify(forgiving.terms) !== JSON.stringify(understanding.terms);
      if (isWider && (this.#filters.size === 0 || (await this.#find(understanding, { scope })).total === 0)) {
        understanding = forgiving;
        found = await this.#findPage(understanding, scope);
      }
    }
    const hits = found.hits.slice(0, this.query.limit);
    const last = found.hits.length > hits.length ? hits.at(-1) : undefined;
    const nextCursor = last ? this.paging.cursorAfter(last.place, understanding.forgiving) : null;
    return { ...understanding, ...found, hits, nextCursor, facets: await this.#facetsOf(understanding, scope, found) };
  }

  #understand(forgiving: boolean): Understanding {
    const terms = termsOf(this.#text, this.language, forgiving);
    const rules = rulesOf(this.context.schema);
    return { forgiving, terms, criteria: this.#text ? clausesOf(this.#text, terms, rules, this.language.stem) : [] };
  }

  #findPage(understanding: Understanding, scope: Condition): Promise<Found> {
    const filter = narrowing(this.#filters);
    const tallies = this.#facets.flatMap((facet) => facet.tallies);
    // Without facets, the filters can lead the engine to the hits.
    const where = tallies.length === 0 && !isAlways(filter) ? { scope: all([scope, filter]) } : { scope, filter };
    const { limit, explain } = this.query;
    const page = { after: this.paging.resumed?.place, limit: limit && limit + 1, explain };
    return this.#find(understanding, { ...where, ...page, tallies });
  }

  async #facetsOf(understanding: Understanding, scope: Condition, found: Found): Promise<SearchResult['facets']> {
    const tallied = [...found.tallies];
    const facets: SearchResult['facets'] = {};
    for (const facet of this.#facets) {
      facets[facet.name] = await facet.values(
        tallied.splice(0, facet.tallies.length),
        async (tallies) => (await this.#find(understanding, { scope, tallies })).tallies,
      );
    }
    return facets;
  }

  async #find({ criteria }: Understanding, request: Partial<FindRequest> & { scope: Condition }): Promise<Found> {
    const { generation, point } = this.context;
    if (!generation) return { total: 0, hits: [], tallies: [], query: null };
    const usual = { filter: all([]), tallies: [], limit: 0, order: this.paging.order };
    return this.searcher.find({ generation, point: point.key, criteria, ...usual, ...request });
  }
}

function languageOf(schema: Schema, point: Point): Language {
  const known = languages.get(schema) ?? new Map<Point, Language>();
  const stem = stemmerOf(point.locale);
  const language = known.get(point) ?? { stem, synonyms: new Synonyms(schema.settings, point, stem) };
  languages.set(schema, known.set(point, language));
  return language;
}
