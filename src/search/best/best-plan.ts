import type { Rules } from '../document/property-rules.ts';
import { all, any, type Condition, isAlways } from '../engine/condition.ts';
import type { Clause, Found } from '../engine/searcher.ts';
import { searchedFields } from '../matching/options.ts';
import { TIER } from '../matching/ranking.ts';
import type { QueryText, Term } from '../matching/terms.ts';
import type { PlanMemo, QueryPlan, ScopedIndex } from '../query-plan.ts';
import { BY_RELEVANCE } from '../results/paging.ts';
import { BEST_SHARES, bestClauses, cutOf } from './best-clauses.ts';
import { bestTerms } from './best-terms.ts';
import { Reranker } from './rerank.ts';
import { type Counter, type WeightedTerm, weigh } from './weights.ts';

/** This many of the engine's best hits are reranked. Reranking only adds, so they stay in front of all others. */
const WINDOW = 100;

export interface BestRequest {
  readonly query: QueryText;
  readonly rules: Rules;
  readonly filter: Condition;
  readonly explain: boolean | undefined;
  /** Of the page before. */
  readonly memo: PlanMemo | undefined;
}

/**
 * Plans `match=best`: weighs the terms, finds the best hits, cuts off the tail and reranks. The filters have no say in
 * weights or cut, so choosing in a facet only ever narrows the hits.
 */
export async function bestPlan(
  index: ScopedIndex,
  { query, rules, filter, explain, memo }: BestRequest,
): Promise<QueryPlan> {
  const [knownCut, knownCounts] = typeof memo === 'object' ? memo : [];
  // The first counts weigh the terms, and later pages keep them. How many others there are would tell of hidden words.
  let counts: readonly number[] | undefined;
  const count: Counter = async (conditions) => {
    if (counts) return index.count(conditions);
    counts = knownCounts?.length === conditions.length ? knownCounts : await index.count(conditions);
    return [...counts];
  };
  const terms = bestTerms(query);
  const fields = searchedFields(rules, BEST_SHARES);
  const weighted = await weigh(query, terms, fields, count);
  const clauses = bestClauses(query, weighted, fields, rules);

  const findBest = (where: Condition): Promise<Found> =>
    index.find({ clauses, order: BY_RELEVANCE, limit: WINDOW, withNames: true, explain, minScore: 1, filter: where });
  const unfiltered = await findBest(all([]));
  const minScore = knownCut ?? cutOf(unfiltered.hits, weighted);
  const best = isAlways(filter) ? unfiltered : await findBest(filter);
  const reranker = new Reranker(weighted, query.lexicon.analyzer);
  const hits = reranker.rerank(best.hits, minScore);

  const seen = unfiltered.hits
    .filter(({ score }) => score >= minScore)
    .flatMap(({ names }) => reranker.termsIn(names?.title ?? ''));
  const used = await usedTerms(index, weighted, new Set(seen.map(({ source }) => source)), { clauses, minScore });
  // A title or an id that is the whole query has every word, however the query was split.
  const isNamed = (unfiltered.hits[0]?.score ?? 0) >= 2 * TIER;
  return {
    terms: weighted,
    clauses,
    minScore,
    isFuzzy: weighted.some(
      ({ source, isKnown, expansions }) => !isKnown && used.has(source) && expansions[0]?.type === 'similar',
    ),
    reranked: { hits, isComplete: hits.length < best.hits.length || best.total <= WINDOW, query: best.query },
    ignored: terms.filter((term) => !term.isStopWord && !used.has(term) && !isNamed).map(({ written }) => written),
    memo: [minScore, counts ?? []],
  };
}

/** The query's terms that some hit has. The engine is asked only about those that no title among the best has. */
async function usedTerms(
  index: ScopedIndex,
  weighted: readonly WeightedTerm[],
  seen: ReadonlySet<Term>,
  hits: { clauses: readonly Clause[]; minScore: number },
): Promise<Set<Term>> {
  const open = [...weighted.entries()].filter(([, { source }]) => !seen.has(source));
  const aggregations = open.map(([at]) => ({
    where: any(hits.clauses[at]?.options.map(({ condition }) => condition) ?? []),
  }));
  const found = open.length > 0 ? (await index.find({ ...hits, aggregations })).aggregations : [];
  return new Set([...seen, ...open.filter((_, at) => found[at]?.[0]?.count).map(([, { source }]) => source)]);
}
