import type { Stemmer } from '../text/stemmer.ts';
import { comparableTitle } from '../text/title-path.ts';
import { cut, type Word } from '../text/tokens.ts';

const LONGEST_KEY = 300;

/** The contents of one text field. */
export interface FieldText {
  readonly words: readonly string[];
  readonly stems: string;
}

export const NO_TEXT: FieldText = { words: [], stems: '' };

/** A text is indexed once in each of its spellings, so that phrases work in both. */
export function fieldText(texts: readonly (readonly Word[])[], stem: Stemmer): FieldText {
  const lines = new Set<string>();
  const stems = new Set<string>();
  for (const words of texts) {
    if (words.length === 0) continue;
    lines.add(words.map((word) => word.text).join(' '));
    if (words.some((word) => word.spelled !== word.text)) lines.add(words.map((word) => word.spelled).join(' '));
    for (const { text, isUnspaced } of words) if (!isUnspaced && stem(text) !== text) stems.add(stem(text));
  }
  return { words: [...lines], stems: [...stems].join(' ') };
}

export function joinTexts(a: FieldText, b: FieldText): FieldText {
  return { words: [...a.words, ...b.words], stems: `${a.stems} ${b.stems}`.trim() };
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
