import type { TextField } from '../document/document.ts';
import type { Rules } from '../document/property-rules.ts';
import { wordsKey } from '../document/title-keys.ts';
import { all, type Condition, hasWords, isNever } from '../engine/condition.ts';
import type { Clause, Option } from '../engine/searcher.ts';
import type { RequiredTerm } from './all-terms.ts';
import { type Expansion, isWhole, type MatchType, phraseTests } from './expansion.ts';
import { externalIdOf, type FieldShares, option, searchedFields, termOptions, UNIT, withinBudget } from './options.ts';
import { distinctTerms, type QueryText } from './terms.ts';
import { WholeQuery } from './whole-query.ts';

/** The weakest match in a title counts for more than any elsewhere, and a typo for less than any match without. */
const QUALITY: Partial<Record<MatchType, number>> = {
  exact: 1,
  form: 0.9,
  synonym: 0.85,
  end: 0.7,
  start: 0.8,
  part: 0.6,
  typo: 0.1,
  typoForm: 0.08,
  typos: 0.06,
  typosForm: 0.04,
};
/** Where nouns are joined, the end of a word is the thing itself, and its start only says what that is for. */
const COMPOUND_END = 0.83;
const SHARES: FieldShares = { aliases: 0.95, ancestors: 0.3, property: (weight) => (0.5 * weight) / (weight + 1) };
const STOP_WORD = 0.05;

/** More than all terms together can give. */
export const TIER = 100 * UNIT;

/** What `match=all` asks of every hit, and what makes one hit better than another. */
export function clausesOf(query: QueryText, terms: readonly RequiredTerm[], rules: Rules): readonly Clause[] {
  const whole = new WholeQuery(query, terms);
  // Only punctuation: nothing but a whole title or id can match it.
  if (terms.length === 0) {
    return [
      {
        required: true,
        options: tiersOf([
          [whole.isTitle, 'the title is the query'],
          [whole.isExternalId, 'the external id is the query'],
        ]),
      },
    ];
  }
  const { joinsCompounds } = query.lexicon.analyzer.language;
  const fields = searchedFields(rules, SHARES);
  const ofTerms = distinctTerms(terms).map((term): Clause => {
    const boostOf = ({ type }: Expansion): number =>
      UNIT *
      (term.isOptional ? STOP_WORD : 1) *
      (type === 'end' && joinsCompounds ? COMPOUND_END : (QUALITY[type] ?? 0));
    if (term.isOptional) {
      return {
        required: false,
        options: termOptions({ ...term, expansions: term.expansions.slice(0, 1) }, fields.slice(0, 1), rules, boostOf),
      };
    }
    const byId = option(externalIdOf(query, term), UNIT, `"${term.written}" is in the external id`);
    return {
      required: true,
      options: [...termOptions(term, fields, rules, boostOf), byId].sort((a, b) => b.boost - a.boost),
    };
  });
  const asTyped = all([hasAll('title', terms, ({ type }) => type === 'exact'), whole.hasAccentsAsTyped]);
  const tiers = tiersOf([
    [whole.isTitle, 'the title is the query'],
    [all([whole.isFoldedTitle, whole.hasAccentsAsTyped]), 'the title has the words of the query and no others'],
    [all([whole.isStemmedTitle, asTyped]), 'the title is the query in the other number, or but for stop words'],
    [whole.isExternalId, 'the external id is the query'],
    [whole.isAlias, 'an alias is the query'],
    [asTyped, 'the title has every word'],
    [whole.isFoldedTitle, 'the title is the query with other accents'],
    [whole.isStemmedTitle, 'the title is another form of the query'],
    [hasAll('title', terms, isWhole), 'the title has a form of every word'],
    [hasAll('aliases', terms, isWhole), 'the aliases have every word'],
    [whole.isParentThenTitle, 'the query names the parent, then the title'],
    [whole.isTitleThenParent, 'the query names the title, then the parent'],
  ]);
  const nudges = [
    option(whole.endsWithTitle, 0.03 * UNIT, 'the query ends with the title'),
    option(whole.hasSameHead, 0.025 * UNIT, 'the title names the thing that the query does'),
    option(whole.startsTitle, 0.02 * UNIT, 'the title starts with the query'),
  ].filter(({ condition }) => !isNever(condition));
  return withinBudget([...ofTerms, { required: false, options: tiers }, { required: false, options: nudges }]);
}

/** Options that each outweigh all later ones and all terms. */
export function tiersOf(ranked: readonly (readonly [Condition, reason: string])[]): Option[] {
  return ranked
    .map(([condition, reason], index) => option(condition, (ranked.length - index) * TIER, reason))
    .filter(({ condition }) => !isNever(condition));
}

/** Where one term repeats another, as in `tea green tea`, a field has them all only if it has them in a row. */
function hasAll(
  field: TextField,
  terms: readonly RequiredTerm[],
  counts: (expansion: Expansion) => boolean,
): Condition {
  const required = terms.filter(({ isOptional }) => !isOptional);
  const keys = required.map(({ tokens, expansions }) => {
    const form = expansions.find(({ type }) => type === 'form');
    return form ? JSON.stringify(form) : wordsKey(tokens);
  });
  const covers = (key: string, index: number): boolean =>
    keys.some((other, at) => at !== index && (required[at]?.kind === 'run' ? key.includes(other) : key === other));
  if (keys.some(covers)) return hasWords(field, phraseTests(terms.flatMap(({ tokens }) => tokens)));
  return all(
    required.map(({ expansions }) =>
      hasWords(
        field,
        expansions.filter(counts).flatMap(({ tests }) => tests),
      ),
    ),
  );
}
