import { derived } from '../document/analysis.ts';
import type { Rules } from '../document/property-rules.ts';
import { all, hasWords, isNever } from '../engine/condition.ts';
import type { Clause, FoundHit, Option } from '../engine/searcher.ts';
import { strictTerms } from '../matching/all-terms.ts';
import { type Expansion, oneOf } from '../matching/expansion.ts';
import {
  externalIdOf,
  type FieldShares,
  option,
  type SearchedField,
  termOptions,
  UNIT,
  withinBudget,
} from '../matching/options.ts';
import { TIER, tiersOf } from '../matching/ranking.ts';
import type { QueryText } from '../matching/terms.ts';
import { WholeQuery } from '../matching/whole-query.ts';
import type { WeightedTerm } from './weights.ts';

/** The score of a title that has every word of the query, before it is reranked. */
export const FULL_SCORE = 10 * UNIT;

/** A folder that has the words outside its names stays above the cut. Reranking then widens the lead of the names. */
export const BEST_SHARES: FieldShares = {
  aliases: 0.95,
  ancestors: 0.5,
  property: (weight) => 0.46 + (0.2 * weight) / (weight + 1),
};

/** What a word gains for being the head of both the query and the title, so that such folders get to be reranked. */
const HEAD = 0.25;

/** Shares of the best hit's score: the least that a hit has, and the least when no long tail comes with it. */
const CUT = { always: 0.45, whenFew: 0.15 };
const FEW_HITS = 20;

/** The clauses of `match=best`: none is required, and each term gives its weight. */
export function bestClauses(
  query: QueryText,
  weighted: readonly WeightedTerm[],
  fields: readonly SearchedField[],
  rules: Rules,
): readonly Clause[] {
  // What is judged as a whole is split as `match=all` splits it.
  const terms = strictTerms(query);
  const whole = new WholeQuery(query, terms);
  const ofTerms = weighted.map((term): Clause => {
    const boostOf = ({ quality = 0 }: Expansion): number => FULL_SCORE * term.weight * quality;
    return {
      required: false,
      options: [...headOptions(term, boostOf), ...termOptions(term, fields, rules, boostOf)].sort(
        (a, b) => b.boost - a.boost,
      ),
    };
  });
  const content = terms.filter(({ isStopWord }) => !isStopWord).slice(0, 8);
  const asTyped = content.map(({ expansions }) =>
    hasWords('title', expansions.find(({ type }) => type === 'exact')?.tests ?? []),
  );
  const byId = [
    ...new Map(content.map((term) => externalIdOf(query, term)).map((id) => [JSON.stringify(id), id])).values(),
  ];
  const tiers = tiersOf([
    [whole.isTitle, 'the title is the query'],
    [all([whole.isFoldedTitle, whole.hasAccentsAsTyped]), 'the title has the words of the query and no others'],
    [
      all([whole.isStemmedTitle, whole.hasAccentsAsTyped, ...asTyped]),
      'the title is the query in the other number, or but for stop words',
    ],
    [{ op: 'any', of: [whole.isExternalId, ...byId] }, 'the query names the external id'],
    [whole.isAlias, 'an alias is the query'],
    [whole.isParentThenTitle, 'the query names the parent, then the title'],
  ]);
  const accents = option(all([whole.hasAccentsAsTyped, ...asTyped]), FULL_SCORE, 'the title has every word as typed');
  return withinBudget([
    ...ofTerms,
    { required: false, options: tiers },
    ...(content.length > 0 && !isNever(accents.condition) ? [{ required: false, options: [accents] }] : []),
  ]);
}

function headOptions({ role, expansions, written }: WeightedTerm, boostOf: (expansion: Expansion) => number): Option[] {
  const best = expansions[0];
  const words = best?.tests.flatMap((test) =>
    test.op === 'oneOf' ? test.terms : test.op === 'phrase' ? test.terms.slice(-1) : [],
  );
  if (role !== 'head' || !best || !words?.length) return [];
  const condition = all([
    hasWords('title', oneOf(words.map((word) => derived('head', word)))),
    hasWords('title', best.tests),
  ]);
  return [option(condition, (1 + HEAD) * boostOf(best), `"${written}" names the thing in the title`)];
}

/**
 * The least score of a hit, from the best hits in their order. Weak matches are cut off only where there are many: a
 * long tail of folders that have nothing but one common word.
 */
export function cutOf(best: readonly FoundHit[], weighted: readonly WeightedTerm[]): number {
  const reachable = FULL_SCORE * weighted.reduce((sum, { weight }) => sum + weight, 0);
  const top = Math.min(Math.max(...best.map(({ score }) => score % TIER)), reachable);
  const tail = best[FEW_HITS]?.score ?? 0;
  return Math.max(Math.min(Math.floor(CUT.always * top), tail + 1), Math.floor(CUT.whenFew * top), 1);
}
