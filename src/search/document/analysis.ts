import { codesOf, compactCode, signedWord } from '../../text/codes.ts';
import { isHangul, keystrokesOf } from '../../text/language/korean.ts';
import type { Language } from '../../text/language/language.ts';
import { conjunctsOf } from '../../text/language/noun-phrase.ts';
import { cut, LONGEST_WORD, NUMBER_POINT, type Token, type Word } from '../../text/tokens.ts';

/**
 * A text field holds a text's words in their order, and after them the terms that are derived from them. Each of those
 * starts with the mark of its kind, so that no phrase or prefix of plain words can meet one.
 */
const MARKS = {
  /** A stem that differs from its word. */
  stem: '≈',
  /** Another way to write one word or several: a code without separators, a name with its sign, Korean keystrokes. */
  spelling: '≡',
  /** In a title: a word that is written with accents. */
  accent: '´',
  /** In a title: the word that names the thing. */
  head: '†',
} as const;

/** Stands between two texts of one field. It is no word, so no phrase reaches over it. */
const BREAK = ' | ';

export function derived(kind: keyof typeof MARKS, text: string): string {
  return MARKS[kind] + cut(text, LONGEST_WORD);
}

export type Spelling = 'text' | 'spelled';

/**
 * The term at each position. In a script without spaces it is a character with the next one, if there is one: pairs are
 * far rarer than characters, so a phrase of them is quick to find.
 */
export function positionedTerms(words: readonly Word[], spelling: Spelling): string[] {
  return words.map((word, index) => {
    const next = words[index + 1];
    return word.kind === 'unspaced' && next?.kind === 'unspaced' ? word.text + next.text : word[spelling];
  });
}

/** Gets a derived term, with the indices of the first and the last token that it stands for. */
export type TermSink = (term: string, first: number, last: number) => void;

export function deriveTerms(
  text: string,
  tokens: readonly Token[],
  languages: readonly Language[],
  add: TermSink,
): void {
  let hasNumber = false;
  for (const [at, token] of tokens.entries()) {
    if (token.kind === 'unspaced') continue;
    const signed = signedWord(text, token);
    if (signed) add(derived('spelling', signed), at, at);
    if (token.kind === 'number') {
      hasNumber = true;
      for (const spelling of dottedSpellings(token)) add(derived('spelling', spelling), at, at);
      continue;
    }
    for (const language of languages) {
      const stem = language.stem(token.text);
      if (stem !== token.text) add(derived('stem', stem), at, at);
    }
    if (isHangul(token.text)) add(derived('spelling', keystrokesOf(token.text)), at, at);
  }
  for (const [first, last] of hasNumber ? codesOf(text, tokens) : []) {
    const parts = tokens.slice(first, last + 1);
    // Where letters and digits take turns, a query without separators is split at the same places.
    const compact = parts.some(({ kind }, at) => kind === parts[at + 1]?.kind) && compactCode(parts);
    if (compact) add(derived('spelling', compact), first, last);
  }
}

/** `01.11` is also `0111`, and a date or a version such as `1.2.3` has each of its parts. */
function dottedSpellings(number: Token): string[] {
  if (!number.text.includes(NUMBER_POINT)) return [];
  const compact = compactCode([number]);
  const parts = number.text.split(NUMBER_POINT);
  const listed = parts.length > 2 ? parts.map((part) => part.replace(/^0+(?=\d)/, '')) : [];
  return compact === undefined ? listed : [compact, ...listed];
}

/** What a text field holds of one text. A text is there in each of its spellings, so that phrases work in both. */
export function fieldText(text: string, tokens: readonly Token[], language: Language): string {
  const terms = new Set<string>();
  deriveTerms(text, tokens, [language], (term) => terms.add(term));
  const isSpelledOut = tokens.some((token) => token.spelled !== token.text);
  const spelled = isSpelledOut ? positionedTerms(tokens, 'spelled').join(' ') : '';
  return joinTexts(joinTexts(positionedTerms(tokens, 'text').join(' '), spelled), [...terms].join(' '));
}

/** The terms that rank a title or an alias: its heads and its accents. */
export function nameTerms(name: string, tokens: readonly Token[], language: Language): string {
  const terms: string[] = [];
  for (const { text, accented } of tokens)
    if (accented) terms.push(derived('accent', text), derived('spelling', accented));
  for (const { head } of conjunctsOf(name, tokens, language)) {
    if (head !== undefined) terms.push(derived('head', headText(tokens, head, language)));
  }
  return terms.join(' ');
}

/** A head word; in a script without spaces, the two characters at that end of the run. */
export function headText(words: readonly Word[], head: number, { isHeadFirst }: Language): string {
  const pair = words.slice(isHeadFirst ? head : Math.max(head - 1, 0), head + (isHeadFirst ? 2 : 1));
  return pair.every(({ kind }) => kind === 'unspaced')
    ? pair.map(({ text }) => text).join('')
    : (words[head] as Word).text;
}

/** The last word of a parent's title and the first of its child's as one word, so that `icecream` finds Ice › Cream. */
export function boundaryTerms(last: Word | undefined, first: Word | undefined, { stem }: Language): string {
  if (last?.kind !== 'letters' || first?.kind !== 'letters') return '';
  const word = cut(last.text + first.text, LONGEST_WORD);
  const stemmed = stem(word);
  return stemmed === word ? derived('spelling', word) : `${derived('spelling', word)} ${derived('stem', stemmed)}`;
}

export function joinTexts(a: string, b: string): string {
  return a === '' || b === '' ? a + b : a + BREAK + b;
}
