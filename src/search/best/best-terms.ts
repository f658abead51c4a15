import { conjunctsOf, excludedIn } from '../../text/language/noun-phrase.ts';
import { memo } from '../../text/memo.ts';
import type { Token } from '../../text/tokens.ts';
import { type Piece, piecesOf, writtenOf } from '../matching/pieces.ts';
import { distinctTerms, MAX_TERMS, type QueryText, type Term, termsOf } from '../matching/terms.ts';

const segmenterOf = memo((language) => new Intl.Segmenter([language, 'en'], { granularity: 'word' }));

/** The terms of `match=best`, in their order. A run of a script without spaces is split into its words. */
export function bestTerms(query: QueryText): Term[] {
  const pieces = piecesOf(query.text, query.tokens).flatMap((piece) =>
    piece.kind === 'run' ? wordsOfRun(query, piece) : piece,
  );
  // Later words are not looked up, and so count as ignored.
  const later = pieces
    .slice(2 * MAX_TERMS)
    .map(
      (piece): Term => ({ ...piece, written: writtenOf(query.text, piece.tokens), expansions: [], isStopWord: false }),
    );
  const first = distinctTerms(termsOf(query, pieces.slice(0, 2 * MAX_TERMS)));
  const terms = [...first, ...later.filter(({ written }) => first.every((term) => term.written !== written))];
  const isParticle = ({ kind, written }: Term): boolean => kind === 'run' && /^(\p{sc=Hiragana}|的)$/u.test(written);
  return terms.every((term) => term.isStopWord || isParticle(term))
    ? terms
    : terms.map((term) => (isParticle(term) ? { ...term, isStopWord: true } : term));
}

function wordsOfRun({ text, lexicon }: QueryText, { tokens }: Piece): Piece[] {
  const from = tokens[0]?.start ?? 0;
  const segments = segmenterOf(lexicon.analyzer.language.code).segment(text.slice(from, tokens.at(-1)?.end));
  const pieces: Token[][] = [];
  for (const token of tokens) {
    const before = pieces.at(-1);
    const segment = segments.containing(token.start - from);
    // The dictionary breaks a word that it lacks into single kana, which say nothing.
    const pair = text.slice(token.start - 1, token.start + 1);
    const [isSingle, isAfterSingle] = [segment?.segment.length === 1, before?.length === 1];
    const continues = /^[\p{sc=Katakana}ー]{2}$/u.test(pair)
      ? isSingle || isAfterSingle
      : /^\p{sc=Hiragana}{2}$/u.test(pair) && isSingle && isAfterSingle;
    if (before && (segment?.index !== token.start - from || continues)) before.push(token);
    else pieces.push([token]);
  }
  return pieces.map((words) => ({ kind: 'run', tokens: words }));
}

/** The part that a term plays: it names the thing that is wanted, describes it, is an aside, or is not wanted. */
export type Role = 'head' | 'modifier' | 'aside' | 'excluded';

/** `isKnown` tells the terms that the tree has. An unknown one, such as a brand, leaves the head to its neighbour too. */
export function rolesOf(
  { text, tokens, lexicon }: QueryText,
  terms: readonly Term[],
  isKnown: (term: Term) => boolean,
): Map<Term, Role> {
  const { language } = lexicon.analyzer;
  const roles = new Map<Term, Role>(terms.map((term) => [term, 'aside']));
  const termAt = new Map(terms.flatMap((term) => term.tokens.map((token) => [token, term])));
  for (const { words, head } of conjunctsOf(text, tokens, language)) {
    let isHead = head !== undefined;
    for (const term of new Set(
      (language.isHeadFirst ? words : words.toReversed()).map((at) => termAt.get(tokens[at] as Token)),
    )) {
      if (!term || term.isStopWord) continue;
      roles.set(term, isHead ? 'head' : 'modifier');
      isHead &&= !isKnown(term);
    }
  }
  for (const at of excludedIn(text, tokens, language)) roles.set(termAt.get(tokens[at] as Token) as Term, 'excluded');
  return roles;
}
