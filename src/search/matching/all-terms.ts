import type { Token } from '../../text/tokens.ts';
import { type Expansion, oneOf, phraseTests } from './expansion.ts';
import { piecesOf, writtenOf } from './pieces.ts';
import { MAX_TERMS, type QueryText, signOf, type Term, termsOf } from './terms.ts';
import { typoExpansions } from './typos.ts';
import { composingExpansions } from './word-expansions.ts';

/** A term of `match=all`. */
export interface RequiredTerm extends Term {
  readonly isOptional: boolean;
}

/**
 * What every hit of `match=all` has. Stop words are optional, but for the last word, which may be the start of another.
 * A query with more than `MAX_TERMS` different pieces has been pasted, and is taken as one phrase.
 */
export function strictTerms(query: QueryText): RequiredTerm[] {
  const { text, tokens } = query;
  const pieces = piecesOf(text, tokens);
  const isPasted = new Set(pieces.map((piece) => writtenOf(text, piece.tokens))).size > MAX_TERMS;
  const terms = termsOf(query, isPasted ? [{ kind: 'phrase', tokens }] : pieces);
  return terms.map((term, index) => ({ ...term, isOptional: term.isStopWord && index < terms.length - 1 }));
}

/** The same terms for when nothing matches as typed: with typos, and with whatever the last keystrokes left undone. */
export function fuzzyTerms(query: QueryText, terms: readonly RequiredTerm[]): RequiredTerm[] {
  const { text, lexicon } = query;
  const typos = new Map<string, Expansion[]>();
  return terms.flatMap((term, index): RequiredTerm[] => {
    const { kind, tokens, expansions } = term;
    const [token] = tokens as [Token];
    const isLast = index === terms.length - 1;
    if (kind === 'phrase') return [term];
    if (signOf(text, term))
      return [{ ...term, expansions: [...expansions, { type: 'typo', tests: oneOf([token.text]) }] }];
    const composing = isLast ? composingExpansions(tokens, lexicon) : [];
    if (kind === 'run' && tokens.length >= 4 && query.tokens.length <= MAX_TERMS) return pairsOf(text, term, composing);
    if (kind !== 'word') return [{ ...term, expansions: [...expansions, ...composing] }];
    const key = `${isLast} ${token.text}`;
    typos.set(key, typos.get(key) ?? typoExpansions(token, lexicon, isLast));
    // An input method shows Latin letters behind the characters until they become the next one.
    const before = terms[index - 1]?.tokens.at(-1);
    const isPending =
      isLast && before?.kind === 'unspaced' && before.end === token.start && /^[a-z]{1,6}$/.test(token.text);
    return [
      {
        ...term,
        expansions: [...expansions, ...composing, ...(typos.get(key) ?? [])],
        isOptional: term.isStopWord || isPending,
      },
    ];
  });
}

/** A run may be several words with no spaces between them. Then each character is found beside one of its neighbours. */
function pairsOf(text: string, term: RequiredTerm, composing: readonly Expansion[]): RequiredTerm[] {
  const run = term.tokens;
  const shared = [...term.expansions.filter(({ type }) => type === 'synonym'), ...composing];
  return run.map((token, index) => {
    const pairs = [run.slice(Math.max(index - 1, 0), index + 1), run.slice(index, index + 2)];
    const tests = pairs.filter((pair) => pair.length === 2).flatMap((pair) => phraseTests(pair));
    return {
      ...term,
      written: writtenOf(text, [token]),
      tokens: [token],
      expansions: [{ type: 'part', tests }, ...shared],
    };
  });
}
