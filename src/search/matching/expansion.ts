import type { Word } from '../../text/tokens.ts';
import { positionedTerms } from '../document/analysis.ts';
import type { WordTest } from '../engine/condition.ts';

/** How closely a text has a term, with the words for it in an explanation. */
export const MATCH_TYPES = {
  /** As typed, in the other number, joined or split. */
  exact: 'is',
  form: 'has another form',
  synonym: 'has a synonym',
  end: 'ends a word',
  start: 'starts a word',
  part: 'is part of a word',
  typo: 'is one typo from a word',
  typoForm: 'is one typo from a form or the start of a word',
  typos: 'is two typos from a word',
  typosForm: 'is two typos from a form or the start of a word',
  /** The rest are for `match=best`, and have a quality of their own. */
  similar: 'is spelled like a word',
  relative: 'has another ending',
  broader: 'is a kind of a thing',
  shared: 'shares a part with a word',
} as const;

export type MatchType = keyof typeof MATCH_TYPES;

/** One way in which a text can have a term. Any of the tests will do. */
export interface Expansion {
  readonly type: MatchType;
  readonly tests: readonly WordTest[];
  /** From 0 to 1, where the type alone does not tell. */
  readonly quality?: number;
  /** What to highlight in a longer word. */
  readonly part?: string;
}

export function isWhole({ type }: Expansion): boolean {
  return type === 'exact' || type === 'form' || type === 'synonym';
}

export function oneOf(terms: Iterable<string>): WordTest[] {
  const distinct = [...new Set(terms)];
  return distinct.length > 0 ? [{ op: 'oneOf', terms: distinct }] : [];
}

/** These terms in a row. When it is open, the last may be unfinished. */
export function inARow(terms: readonly string[], isOpen = false): WordTest {
  if (terms.length > 1) return { op: 'phrase', terms, isOpen };
  return isOpen ? { op: 'prefix', text: terms[0] ?? '' } : { op: 'oneOf', terms };
}

/** These words in a row, in each of their spellings. */
export function phraseTests(words: readonly Word[], isOpen = false): WordTest[] {
  const endsInCharacter = words.at(-1)?.kind === 'unspaced';
  const endsInPair = endsInCharacter && words.at(-2)?.kind === 'unspaced';
  const spellings = words.some(({ text, spelled }) => text !== spelled)
    ? (['text', 'spelled'] as const)
    : (['text'] as const);
  // The pair before it holds the last character already. One that stands alone is the start of a pair in the index.
  return spellings.map((spelling) =>
    inARow(
      positionedTerms(words, spelling).slice(0, endsInPair ? -1 : undefined),
      isOpen || (endsInCharacter && !endsInPair),
    ),
  );
}

export function nonEmpty(expansions: readonly Expansion[]): Expansion[] {
  return expansions.filter(({ tests }) => tests.length > 0);
}
