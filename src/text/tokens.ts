import { fold, foldSpelled } from './fold.ts';
import { memo } from './memo.ts';

/** A word; in a script without spaces, one character. */
export interface Word {
  readonly text: string;
  /** `aepfel` where `text` is `apfel`. Mostly the same as `text`. */
  readonly spelled: string;
  readonly isUnspaced: boolean;
}

/** A word, and where the original text has it. */
export interface Token extends Word {
  readonly start: number;
  readonly end: number;
}

/** Words count up to here, which keeps them within what the engines take for a term. */
const LONGEST_WORD = 100;

const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'].map((name) => `\\p{sc=${name}}`);
const UNSPACED = `(?=[\\p{L}\\p{Nl}])[${SCRIPTS.join('')}ーｰ〆]|(?![©®™])[\\p{Extended_Pictographic}\\p{RI}]`;
/** Marks, and what is invisible inside a word: the soft hyphen and the joiners. */
const ATTACHED = '[\\p{M}ﾞﾟ\\u00ad\\u200c\\u200d\\u2060]';
const LETTER = `(?!${UNSPACED})[\\p{L}\\p{N}]`;
const WORD = new RegExp(`(?:${UNSPACED})${ATTACHED}*|${LETTER}(?:${LETTER}|${ATTACHED})*`, 'gu');
const IS_UNSPACED = new RegExp(`^(?:${UNSPACED})`, 'u');

const wordOf = memo((written): Word => {
  const text = cut(fold(written), LONGEST_WORD);
  return { text, spelled: cut(foldSpelled(written), LONGEST_WORD), isUnspaced: IS_UNSPACED.test(written) };
});

export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  for (const written of text.match(WORD) ?? []) {
    const word = wordOf(written);
    if (word.text !== '') words.push(word);
  }
  return words;
}

export function tokensOf(text: string): Token[] {
  return [...text.matchAll(WORD)]
    .map(({ 0: written, index }) => ({ ...wordOf(written), start: index, end: index + written.length }))
    .filter((token) => token.text !== '');
}

/** At most `length` UTF-16 code units, and no half of a character. */
export function cut(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

export function letterCount(word: string): number {
  return [...word].length;
}
