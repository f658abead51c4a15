import type { Token } from '../../text/tokens.ts';
import { all, any, type Condition, hasWords } from '../engine/condition.ts';
import { type Expansion, isWhole, type MatchType, nonEmpty, oneOf } from '../matching/expansion.ts';
import type { Lexicon } from '../matching/lexicon.ts';
import type { SearchedField } from '../matching/options.ts';
import { MAX_TERMS, type QueryText, type Term } from '../matching/terms.ts';
import { similarExpansions } from '../matching/typos.ts';
import { composingExpansions } from '../matching/word-expansions.ts';
import { type Role, rolesOf } from './best-terms.ts';
import { broaderExpansions } from './broader.ts';
import { relativesOf, type SharedPart, sharedParts, sharedTokens } from './shared-parts.ts';

/** A term with its share of a query's weight. Each expansion has a `quality`. A word that the tree lacks makes two. */
export interface WeightedTerm extends Term {
  /** The query's term that it stands for. */
  readonly source: Term;
  readonly weight: number;
  readonly role: Role;
  readonly isKnown: boolean;
}

/** How many folders in scope fulfil each condition. */
export type Counter = (conditions: readonly Condition[]) => Promise<number[]>;

/** What it is worth to have a known word in another way. Inside a longer word it is there mostly by chance. */
const KNOWN: Partial<Record<MatchType, number>> = {
  exact: 1,
  form: 0.75,
  synonym: 0.9,
  end: 0.5,
  start: 0.45,
  part: 0.2,
};
const KNOWN_IN_COMPOUNDS: Partial<Record<MatchType, number>> = { ...KNOWN, end: 0.8, start: 0.5, part: 0.5 };
/** The same for a word that no folder has as it stands. */
const UNKNOWN: Partial<Record<MatchType, number>> = { end: 0.95, start: 0.9, part: 0.85, relative: 0.7 };
const ROLES: Record<Role, number> = { head: 1.2, modifier: 1, aside: 0.8, excluded: 0.2 };
/** A number, its unit or a single letter says less about a thing than a word that is as rare. */
const NUMBER = 0.5;
/** The share of an unknown word's weight that the half with its head has. */
const END = 0.6;
/** For each half of an unknown word: the expansions that are counted, and those that are kept. */
const EXPANSIONS = { counted: 12, kept: 4 };

/**
 * Weighs each term by its rarity among the folders in scope, so that nothing that the caller cannot read has a say. The
 * weights add up to 1, or to less where terms match nothing: those are left out, as stop words are.
 */
export async function weigh(
  query: QueryText,
  queryTerms: readonly Term[],
  fields: readonly SearchedField[],
  count: Counter,
): Promise<WeightedTerm[]> {
  const terms = queryTerms
    .filter(({ isStopWord, expansions }) => !isStopWord && expansions.length > 0)
    .slice(0, MAX_TERMS);
  const inFields = (expansions: readonly Expansion[], some = fields): Condition =>
    any(
      some.map(({ field }) =>
        hasWords(
          field,
          expansions.flatMap(({ tests }) => tests),
        ),
      ),
    );
  const names = fields.filter(({ field }) => field === 'title' || field === 'aliases');
  const [total = 0, ...counts] = await count([
    all([]),
    ...terms.flatMap(({ expansions }) => [
      inFields(expansions.filter(isWhole), names),
      inFields(expansions.filter(isWhole)),
    ]),
  ]);
  const rarity = (folders: number): number => Math.log(1 + (Math.max(total - folders, 0) + 0.5) / (folders + 0.5));
  const frequencies = new Map(terms.map((term, at) => [term, counts[2 * at] || (counts[2 * at + 1] ?? 0)]));
  const isKnown = (term: Term): boolean => frequencies.get(term) !== 0;
  const roles = rolesOf(query, terms, isKnown);

  const unknown = terms.filter((term) => !isKnown(term));
  const halves = new Map(unknown.map((term) => [term, halvesOf(query, term, Math.floor(64 / unknown.length))]));
  const tried = [...new Set([...halves.values()].flat(2))];
  const found = tried.length > 0 ? await count(tried.map((expansion) => inFields([expansion]))) : [];
  const foldersWith = new Map(tried.map((expansion, at) => [expansion, found[at] ?? 0]));

  const qualities = query.lexicon.analyzer.language.joinsCompounds ? KNOWN_IN_COMPOUNDS : KNOWN;
  const weighted = terms.flatMap((term): WeightedTerm[] => {
    const role = roles.get(term) ?? 'aside';
    const isSlight = term.tokens.every(
      ({ kind, text }) => kind === 'number' || (kind === 'letters' && text.length === 1),
    );
    const isUnit =
      role !== 'head' && query.tokens[query.tokens.indexOf(term.tokens[0] as Token) - 1]?.kind === 'number';
    const weight = rarity(frequencies.get(term) || 1) * ROLES[role] * (isSlight || isUnit ? NUMBER : 1);
    const own = { ...term, source: term, role, isKnown: isKnown(term) };
    if (own.isKnown) {
      const expansions = nonEmpty([...term.expansions, relatives(query.lexicon, term)]);
      return [{ ...own, weight, expansions: expansions.map((each) => ({ ...each, quality: qualities[each.type] })) }];
    }
    return (halves.get(term) ?? []).map((half, at) => {
      // A worse expansion is never taken for rarer than a better one, so their order holds.
      let most = 0;
      const expansions = half
        .filter((each) => foldersWith.get(each) !== 0)
        .slice(0, EXPANSIONS.kept)
        .map((each) => {
          most = Math.max(most, foldersWith.get(each) ?? 0);
          return { ...each, quality: ((each.quality ?? 0) * rarity(most)) / rarity(1) };
        });
      // A compound is named by its end.
      const isEnd = at === (query.lexicon.analyzer.language.isHeadFirst ? 0 : 1);
      return {
        ...own,
        role: role === 'head' && !isEnd ? 'modifier' : role,
        weight: weight * (isEnd ? END : 1 - END),
        expansions,
      };
    });
  });
  const sum = weighted.reduce((sum, { weight }) => sum + weight, 0);
  return weighted
    .filter(({ expansions }) => expansions.length > 0)
    .map((term) => ({ ...term, weight: term.weight / sum }));
}

/** What may stand for each half of a word that the tree lacks, the best first. A misspelling stands for both. */
function halvesOf({ tokens, lexicon }: QueryText, term: Term, most: number): Expansion[][] {
  const [token] = term.tokens as [Token];
  const isLast = term.tokens.at(-1) === tokens.at(-1);
  const loose = [
    ...term.expansions.filter((each) => !isWhole(each)),
    ...nonEmpty([relatives(lexicon, term)]),
    ...(isLast ? composingExpansions(term.tokens, lexicon) : []),
  ];
  const whole = loose.map((each): Expansion => ({ ...each, quality: UNKNOWN[each.type] }));
  let parts: SharedPart[] = [];
  if (term.kind === 'word') {
    whole.push(...similarExpansions(token, lexicon, isLast), ...broaderExpansions(token.text, lexicon));
    parts = sharedParts(token.text, lexicon);
  } else if (term.kind !== 'phrase') parts = sharedTokens(term.tokens, lexicon);
  return [0, 1].map((half) =>
    [...whole, ...parts.filter((part) => part.half === half)]
      .sort((a, b) => (b.quality ?? 0) - (a.quality ?? 0))
      .slice(0, Math.min(most, EXPANSIONS.counted)),
  );
}

function relatives(lexicon: Lexicon, { kind, tokens, expansions }: Term): Expansion {
  const isPlainWord = kind === 'word' && expansions.some(({ type }) => type === 'form');
  return { type: 'relative', tests: oneOf(isPlainWord ? relativesOf((tokens[0] as Token).text, lexicon) : []) };
}
