import type { Stemmer } from '../../text/stemmer.ts';
import { comparableTitle } from '../../text/title-path.ts';
import { cut, type Word } from '../../text/tokens.ts';

const LONGEST_KEY = 300;

/** Stands between two texts of one field. It is no word, so no phrase reaches over it. */
const BREAK = ' | ';

/** The contents of one text field, each with spaces between its items. */
export interface FieldText {
  readonly words: string;
  readonly stems: string;
}

export const NO_TEXT: FieldText = { words: '', stems: '' };

/** A text is indexed once in each of its spellings, so that phrases work in both. */
export function fieldText(words: readonly Word[], stem: Stemmer): FieldText {
  let line = '';
  let stems = '';
  let isSpelledOut = false;
  for (const { text, spelled, isUnspaced } of words) {
    line = joined(line, ' ', text);
    isSpelledOut ||= spelled !== text;
    if (!isUnspaced && stem(text) !== text) stems = joined(stems, ' ', stem(text));
  }
  return { words: isSpelledOut ? line + BREAK + words.map(({ spelled }) => spelled).join(' ') : line, stems };
}

export function joinTexts(a: FieldText, b: FieldText): FieldText {
  return { words: joined(a.words, BREAK, b.words), stems: joined(a.stems, ' ', b.stems) };
}

function joined(a: string, between: string, b: string): string {
  return a === '' || b === '' ? a + b : a + between + b;
}

/** A whole title or query in one term, with all that is not case kept. */
export function exactKey(text: string): string {
  return cut(comparableTitle(text).replace(/\s+/g, ' '), LONGEST_KEY);
}

/** A whole title or query in one term, made of one form of its words. */
export function keyOf(words: readonly Word[], formOf = (word: Word): string => word.text): string {
  let key = '';
  let isAfterSpaced = false;
  for (const word of words) {
    key += isAfterSpaced && !word.isUnspaced ? ` ${formOf(word)}` : formOf(word);
    isAfterSpaced = !word.isUnspaced;
  }
  return cut(key, LONGEST_KEY);
}

/** Folded, spelled out and stemmed. */
export function keysOf(words: readonly Word[], stem: Stemmer): [string, string, string] {
  const key = keyOf(words);
  if (words.every((word) => word.isUnspaced)) return [key, key, key];
  return [key, keyOf(words, (word) => word.spelled), keyOf(words, (word) => stem(word.text))];
}
