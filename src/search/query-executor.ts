import type { Point } from '../dimensions/space.ts';
import type { Schema } from '../schema/schema.ts';
import { bestPlan } from './best/best-plan.ts';
import type { SearchContext } from './consistency/search-context.ts';
import { type Analyzer, analyzerOf } from './document/analyzer.ts';
import { BODY_FIELDS, bodyMarkOf } from './document/body.ts';
import { type Rules, rulesOf } from './document/property-rules.ts';
import { all, type Condition, is, isAlways, not } from './engine/condition.ts';
import type { Engine } from './engine/engine.ts';
import type { Found } from './engine/searcher.ts';
import { Facet } from './filters/facets.ts';
import { type Filter, filtersOf, narrowing } from './filters/filters.ts';
import { TreeFacet } from './filters/tree-facet.ts';
import { fuzzyTerms, type RequiredTerm, strictTerms } from './matching/all-terms.ts';
import { Lexicon } from './matching/lexicon.ts';
import { clausesOf } from './matching/ranking.ts';
import { Synonyms } from './matching/synonyms.ts';
import type { QueryText } from './matching/terms.ts';
import type { QueryPlan, ScopedIndex } from './query-plan.ts';
import type { ParsedQuery } from './requests.ts';
import type { FacetValue } from './responses.ts';
import { Paging } from './results/paging.ts';
import { guarded } from './scope/rights.ts';
import { Vocabulary } from './vocabulary/vocabulary.ts';

export interface SearchResult extends Found {
  readonly plan: QueryPlan;
  readonly facets: Record<string, FacetValue[]>;
  readonly nextCursor: string | null;
}

const synonymsByPoint = new WeakMap<Schema, Map<Point, Synonyms>>();

/** Asks the engine what one search has to know. Making one checks the query against the settings. */
export class QueryExecutor {
  readonly analyzer: Analyzer;
  readonly paging: Paging;
  readonly text: string;
  /** Whether the query's text was looked for in any body field. */
  searchesBodies = false;
  readonly #filters: ReadonlyMap<string, Filter>;
  readonly #facets: readonly (Facet | TreeFacet)[];

  constructor(
    private readonly engine: Engine,
    private readonly query: ParsedQuery,
    private readonly context: SearchContext,
  ) {
    const { schema, point } = context;
    this.analyzer = analyzerOf(point, schema.space);
    this.text = (query.q ?? '')
      .toWellFormed()
      .replace(/\p{Cc}/gu, ' ')
      .trim();
    this.paging = new Paging(this.text, query, context);
    this.#filters = filtersOf(query, context);
    const facetContext = { ...context, filters: this.#filters, limit: query.facetLimit };
    this.#facets = [...new Set([query.facet ?? []].flat())].map((name) =>
      name === 'tree' ? new TreeFacet(facetContext) : new Facet(name, facetContext),
    );
  }

  async run(scope: Condition): Promise<SearchResult> {
    const index = this.#indexWithin(scope);
    const [plan, found] = await this.#planAndFind(index, scope);
    const facets = await this.#facetsOf(index, plan, found);
    return this.firstHits({ ...found, plan, facets, nextCursor: null }, this.query.limit);
  }

  /** Ends a page after `count` hits. */
  firstHits(result: SearchResult, count: number): SearchResult {
    const last = result.hits.length > count ? result.hits[count - 1] : undefined;
    if (!last) return result;
    return {
      ...result,
      hits: result.hits.slice(0, count),
      nextCursor: this.paging.cursorAfter(last.sortValues, result.plan.memo),
    };
  }

  /**
   * With `match=all`, typos are forgiven only when nothing in scope matches as typed, so they never bury a true match,
   * in any order, nor swell a count. The filters have no say in that: choosing in a facet only ever narrows the hits.
   */
  async #planAndFind(index: ScopedIndex, scope: Condition): Promise<[QueryPlan, Found]> {
    const findBy = async (plan: QueryPlan): Promise<[QueryPlan, Found]> => [
      plan,
      await this.#findPage(index, scope, plan),
    ];
    const memo = this.paging.resumed?.memo;
    if (this.text === '') return findBy({ terms: [], clauses: [], isFuzzy: false, memo: false });
    const query = await this.#queryText();
    const rules = this.#searchedRules(query.lexicon.vocabulary);
    if (this.query.match === 'best') {
      return findBy(
        await bestPlan(index, { query, rules, filter: narrowing(this.#filters), explain: this.query.explain, memo }),
      );
    }
    const planOf = (terms: RequiredTerm[], isFuzzy: boolean): QueryPlan => ({
      terms,
      clauses: clausesOf(query, terms, rules),
      isFuzzy,
      memo: isFuzzy,
    });
    const strict = strictTerms(query);
    if (memo === true) return findBy(planOf(fuzzyTerms(query, strict), true));
    const [plan, found] = await findBy(planOf(strict, false));
    if (memo === false || found.total > 0) return [plan, found];
    const fuzzy = fuzzyTerms(query, strict);
    const isWider = JSON.stringify(fuzzy) !== JSON.stringify(strict);
    const isFiltered = isWider && this.#filters.size > 0 && (await index.find({ clauses: plan.clauses })).total > 0;
    return isWider && !isFiltered ? findBy(planOf(fuzzy, true)) : [plan, found];
  }

  /** Leaves out the fields that the caller may not search, and the body fields that no document has. */
  #searchedRules(vocabulary: Vocabulary): Rules {
    const { schema, isPublic, kinds } = this.context;
    const bodyFields = BODY_FIELDS.map(({ field }) => field)
      .filter((field) => field !== 'metadata' || kinds.includes('file'))
      .filter((field) => vocabulary.isFull || vocabulary.has(bodyMarkOf(field) as string));
    this.searchesBodies = bodyFields.length > 0;
    return rulesOf(schema, { withPrivate: !isPublic, bodyFields });
  }

  async #queryText(): Promise<QueryText> {
    const { text, analyzer } = this;
    const { generation, schema, point } = this.context;
    const tokens = analyzer.tokensOf(text);
    const known = synonymsByPoint.get(schema) ?? new Map<Point, Synonyms>();
    const synonyms = known.get(point) ?? new Synonyms(schema.settings, point, analyzer);
    synonymsByPoint.set(schema, known.set(point, synonyms));
    const vocabulary = generation ? await this.engine.vocabulary(generation) : new Vocabulary();
    return { text, tokens, lexicon: new Lexicon(analyzer, vocabulary), synonyms };
  }

  /** One hit more than the page takes, if there is one. Reranked hits take their places among the engine's. */
  async #findPage(index: ScopedIndex, scope: Condition, { clauses, minScore, reranked }: QueryPlan): Promise<Found> {
    const { explain } = this.query;
    const limit = this.query.limit && this.query.limit + 1;
    const aggregations = this.#facets.flatMap((facet) => facet.aggregations);
    const merges = reranked && this.paging.isByRelevance ? reranked : undefined;
    const filter = all([
      narrowing(this.#filters),
      ...(merges
        ? [
            not(
              is(
                'id',
                merges.hits.map(({ id }) => id),
              ),
            ),
          ]
        : []),
    ]);
    // Without facets, the filters can lead the engine to the hits.
    const where = aggregations.length === 0 && !isAlways(filter) ? { scope: all([scope, filter]) } : { filter };
    const request = {
      clauses,
      minScore,
      ...where,
      aggregations,
      after: this.paging.resumed?.sortValues,
      limit,
      explain,
    };
    const isKnown = merges?.isComplete && aggregations.length === 0;
    const found = isKnown ? { total: 0, hits: [], aggregations: [], query: merges.query } : await index.find(request);
    if (merges) {
      const hits = this.paging.remaining([...merges.hits, ...found.hits]).slice(0, limit);
      return { ...found, hits, total: found.total + merges.hits.length };
    }
    const scores = new Map(reranked?.hits.map(({ id, score }) => [id, score]));
    return { ...found, hits: found.hits.map((hit) => ({ ...hit, score: scores.get(hit.id) ?? hit.score })) };
  }

  async #facetsOf(index: ScopedIndex, { clauses, minScore }: QueryPlan, found: Found): Promise<SearchResult['facets']> {
    const counted = [...found.aggregations];
    const facets: SearchResult['facets'] = {};
    for (const facet of this.#facets) {
      facets[facet.name] = await facet.values(
        counted.splice(0, facet.aggregations.length),
        async (aggregations) => (await index.find({ clauses, minScore, aggregations })).aggregations,
      );
    }
    return facets;
  }

  #indexWithin(scope: Condition): ScopedIndex {
    const { generation, point } = this.context;
    if (!generation) {
      return {
        find: async () => ({ total: 0, hits: [], aggregations: [], query: null }),
        count: async (conditions) => conditions.map(() => 0),
      };
    }
    const place = { generation, point: point.key, scope };
    const usual = { filter: all([]), limit: 0, order: this.paging.order };
    const guard = (condition: Condition): Condition => guarded(condition, this.context.rights.guards);
    return {
      find: ({ clauses, aggregations = [], ...request }) =>
        this.engine.find({
          ...place,
          ...usual,
          ...request,
          clauses: clauses.map(({ required, options }) => ({
            required,
            options: options.map((option) => ({ ...option, condition: guard(option.condition) })),
          })),
          aggregations: aggregations.map(({ where, by }) => ({ where: guard(where), by })),
        }),
      count: (conditions) => this.engine.count({ ...place, conditions: conditions.map(guard) }),
    };
  }
}
