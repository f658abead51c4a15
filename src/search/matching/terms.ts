import { signedWord } from '../../text/codes.ts';
import type { Token } from '../../text/tokens.ts';
import { derived } from '../document/analysis.ts';
import type { WordTest } from '../engine/condition.ts';
import { type Expansion, inARow, nonEmpty, oneOf, phraseTests } from './expansion.ts';
import type { Lexicon } from './lexicon.ts';
import { type Piece, writtenOf } from './pieces.ts';
import type { Synonyms } from './synonyms.ts';
import { codeExpansions, runExpansions, wordExpansions } from './word-expansions.ts';

/** A piece of the query, with the ways in which a text can have it. */
export interface Term extends Piece {
  readonly written: string;
  readonly expansions: readonly Expansion[];
  /** An article, a preposition or a conjunction. */
  readonly isStopWord: boolean;
}

/** A query's text, and what it is matched with. */
export interface QueryText {
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly lexicon: Lexicon;
  readonly synonyms: Synonyms;
}

/** The most different pieces that are matched one by one. */
export const MAX_TERMS = 32;
/** The most words of a query that a text may have as one. */
const MAX_JOINED = 3;

/** The terms of a query as it was typed, in their order, repeats included. */
export function termsOf(query: QueryText, pieces: readonly Piece[]): Term[] {
  const { text, lexicon } = query;
  const synonyms = query.synonyms.of(pieces, lexicon);
  const joined = joinedExpansions(query, pieces);
  const known = new Map<string, Expansion[]>();
  const terms = pieces.map((piece, index): Term => {
    const [token] = piece.tokens as [Token];
    const sign = signOf(text, piece);
    const written = writtenOf(text, piece.tokens);
    const isLast = piece.tokens.at(-1) === query.tokens.at(-1);
    const key = JSON.stringify([piece.kind, written, sign, isLast]);
    const own = known.get(key) ?? expansionsOf(query, piece, sign, isLast);
    known.set(key, own);
    const shared = sign ? [] : [...(joined[index] ?? []), { type: 'synonym' as const, tests: synonyms[index] ?? [] }];
    const isStopWord = piece.kind === 'word' && lexicon.analyzer.languages.some((each) => each.isStopWord(text, token));
    return {
      ...piece,
      written: sign ? withSign(text, token) : written,
      isStopWord,
      expansions: merged([...own, ...shared]),
    };
  });
  return terms.every(({ isStopWord }) => isStopWord) ? terms.map((term) => ({ ...term, isStopWord: false })) : terms;
}

function expansionsOf(
  { tokens: all, lexicon }: QueryText,
  { kind, tokens }: Piece,
  sign: string | undefined,
  isLast: boolean,
): Expansion[] {
  if (sign) {
    const term = derived('spelling', sign);
    return nonEmpty([
      { type: 'exact', tests: oneOf([term]) },
      { type: 'start', tests: isLast ? [inARow([term], true)] : [] },
    ]);
  }
  if (kind === 'word') return wordExpansions(tokens[0] as Token, lexicon, isLast);
  if (kind === 'code') return codeExpansions(tokens, lexicon, isLast, all.length === 1);
  return kind === 'run' ? runExpansions(tokens, isLast) : [{ type: 'exact', tests: phraseTests(tokens) }];
}

/** A dot counts as a sign only in front of a word that stands alone, so that `report.pdf` stays two plain words. */
export function signOf(text: string, { kind, tokens }: Piece): string | undefined {
  const [token] = tokens as [Token];
  const sign = kind !== 'phrase' && tokens.length === 1 ? signedWord(text, token) : undefined;
  return sign?.endsWith(token.text) && /\S/.test(text.charAt(token.start - 2)) ? undefined : sign;
}

function withSign(text: string, { start, end }: Token): string {
  return (
    (text.charAt(start - 1) === '.' ? '.' : '') +
    text.slice(start, end) +
    (/^[+#♯]*/.exec(text.slice(end, end + 2))?.[0] ?? '')
  );
}

/** For each piece, the single words that it makes with its neighbours: `make up` finds Makeup, and `1 000` finds 1000. */
function joinedExpansions({ tokens, lexicon }: QueryText, pieces: readonly Piece[]): Expansion[][] {
  const found = pieces.map((): Expansion[] => []);
  for (let first = 0; first < Math.min(pieces.length, 2 * MAX_TERMS); first++) {
    for (let last = first + 1; last < Math.min(first + MAX_JOINED, pieces.length); last++) {
      const words = pieces.slice(first, last + 1).flatMap((piece) => (piece.kind === 'phrase' ? [] : piece.tokens));
      if (words.length !== last - first + 1) continue;
      const word = words.map((each) => each[each.kind === 'number' ? 'spelled' : 'text']).join('');
      const expansions: Expansion[] = [];
      if (/^[1-9]\d{0,2}( \d{3})+$/.test(words.map(({ spelled }) => spelled).join(' ')))
        expansions.push({ type: 'exact', tests: oneOf([word]) });
      if (words.every(({ kind }) => kind === 'letters')) {
        const starts = words.at(-1) === tokens.at(-1) ? lexicon.vocabulary.startingWith(word) : [];
        const forms = lexicon.formsOf(word).filter((form) => lexicon.vocabulary.has(form));
        expansions.push({ type: 'exact', tests: oneOf(forms) }, { type: 'start', tests: oneOf(starts), part: word });
      }
      for (const list of found.slice(first, last + 1)) list.push(...expansions);
    }
  }
  return found;
}

/** One expansion of each type. */
function merged(expansions: readonly Expansion[]): Expansion[] {
  const byType = new Map<string, Expansion>();
  for (const expansion of nonEmpty(expansions)) {
    const tests: WordTest[] = [...(byType.get(expansion.type)?.tests ?? []), ...expansion.tests];
    byType.set(expansion.type, { ...expansion, ...byType.get(expansion.type), tests });
  }
  return [...byType.values()];
}

/** Without repeats. */
export function distinctTerms<T extends Term>(terms: readonly T[]): T[] {
  return [...new Map(terms.map((term) => [JSON.stringify(term.expansions), term])).values()];
}
