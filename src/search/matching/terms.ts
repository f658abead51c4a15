import type { Stemmer } from '../../text/stemmer.ts';
import { letterCount, type Token, tokensOf, type Word } from '../../text/tokens.ts';
import type { WordTest } from '../engine/condition.ts';
import type { Synonyms } from './synonyms.ts';

export type MatchType = 'exact' | 'form' | 'synonym' | 'start' | 'part' | 'typo' | 'typos';

/** One way in which a text can have a term. Any of the tests will do. */
export interface Expansion {
  readonly likeness: MatchType;
  readonly tests: readonly WordTest[];
}

/** A piece of the query that every hit has to have: a word, a run of a script without spaces, or a phrase. */
export interface Term {
  readonly written: string;
  readonly words: readonly Word[];
  readonly readings: readonly Expansion[];
}

export interface Language {
  readonly stem: Stemmer;
  readonly synonyms: Synonyms;
}

/** A query with more different terms has been pasted, and is taken as one phrase. */
const MAX_TERMS = 32;

interface Piece {
  readonly tokens: Token[];
  readonly isQuoted: boolean;
}

/** The terms of a query in their order, repeats included. A `forgiving` reading also allows for typos. */
export function termsOf(text: string, language: Language, forgiving: boolean): Term[] {
  const pieces = piecesOf(text);
  const written = ({ tokens }: Piece): string => text.slice(tokens[0]?.start, tokens.at(-1)?.end);
  if (new Set(pieces.map(written)).size > MAX_TERMS) {
    const words = pieces.flatMap(({ tokens }) => tokens);
    return [{ written: text, words, readings: [exactly(words)] }];
  }
  const synonyms = language.synonyms.of(pieces.map(({ tokens, isQuoted }) => (isQuoted ? [] : tokens)));
  const maySplit = forgiving && pieces.flatMap(({ tokens }) => tokens).length <= MAX_TERMS;
  return pieces.flatMap((piece, index): Term[] => {
    const { tokens, isQuoted } = piece;
    const word = tokens[0] as Token;
    const alike = synonyms[index] ?? [];
    const shared: Expansion[] = alike.length > 0 ? [{ likeness: 'synonym', tests: alike }] : [];
    if (maySplit && !isQuoted && tokens.length >= 4) return pairsOf(text, tokens, shared);
    const readings = [exactly(tokens), ...shared];
    if (!isQuoted && !word.isUnspaced) {
      readings.push(...wordReadings(word, language.stem, index === pieces.length - 1));
      if (forgiving) readings.push(...typoReadings(word));
    }
    return [{ written: written(piece), words: tokens, readings }];
  });
}

/** A quotation mark without a partner is punctuation like any other. */
function piecesOf(text: string): Piece[] {
  const quotes = [...text.matchAll(/["“”„＂][^"“”„＂]*["“”„＂]/g)];
  const pieces: Piece[] = [];
  let quoteBefore: unknown;
  for (const token of tokensOf(text)) {
    const quote = quotes.find(({ 0: quoted, index }) => index < token.start && token.start < index + quoted.length);
    const before = pieces.at(-1)?.tokens.at(-1);
    const isRun = token.isUnspaced && before?.isUnspaced && before.end === token.start;
    if (quote ? quote === quoteBefore : isRun) pieces.at(-1)?.tokens.push(token);
    else pieces.push({ tokens: [token], isQuoted: quote !== undefined });
    quoteBefore = quote;
  }
  return pieces;
}

function exactly(words: readonly Word[]): Expansion {
  const spellings = new Set([words.map(({ text }) => text).join(' '), words.map(({ spelled }) => spelled).join(' ')]);
  return { likeness: 'exact', tests: [...spellings].map((line) => ({ op: 'phrase', words: line.split(' ') })) };
}

function wordReadings({ text }: Word, stem: Stemmer, isLast: boolean): Expansion[] {
  const readings: Expansion[] = [];
  if (!/\p{N}/u.test(text)) readings.push({ likeness: 'form', tests: [{ op: 'stem', text: stem(text) }] });
  if (isLast) readings.push({ likeness: 'start', tests: [{ op: 'part', text, place: 'start', rest: 0 }] });
  const length = letterCount(text);
  // A Korean syllable says as much as a short word. Three letters are inside too many words by chance.
  if (/\p{sc=Hangul}/u.test(text) || (length >= 4 && /\p{L}/u.test(text))) {
    readings.push({ likeness: 'part', tests: [{ op: 'part', text, place: 'anywhere', rest: 0 }] });
  } else if (length === 3 && !/\p{N}/u.test(text)) {
    const tests = (['start', 'end'] as const).map((place): WordTest => ({ op: 'part', text, place, rest: 3 }));
    readings.push({ likeness: 'part', tests });
  }
  return readings;
}

function typoReadings({ text }: Word): Expansion[] {
  const length = /\p{N}/u.test(text) ? 0 : letterCount(text);
  const readings: Expansion[] = [];
  if (length >= 4) readings.push({ likeness: 'typo', tests: [{ op: 'typo', text, edits: 1 }] });
  if (length >= 8) readings.push({ likeness: 'typos', tests: [{ op: 'typo', text, edits: 2 }] });
  return readings;
}

/** A run may be several words with no spaces between them. Then each character is found beside one of its neighbours. */
function pairsOf(text: string, run: readonly Token[], shared: readonly Expansion[]): Term[] {
  return run.map((token, index) => {
    const pairs = [run.slice(Math.max(index - 1, 0), index + 1), run.slice(index, index + 2)];
    const tests = pairs.filter((pair) => pair.length === 2).flatMap((pair) => exactly(pair).tests);
    return {
      written: text.slice(token.start, token.end),
      words: [token],
      readings: [{ likeness: 'part', tests }, ...shared],
    };
  });
}
