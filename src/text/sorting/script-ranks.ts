import { memo } from '../memo.ts';

/** The characters from here on are not ranked one by one. */
const END = 0x20000;

/**
 * Where each character stands among all others in a locale, at three levels: the letter, its accent, and its case or
 * form. A letter of 0 means that the collator ignores the character at that level.
 */
export interface ScriptRanks {
  readonly letters: Uint32Array;
  readonly accents: Uint8Array;
  readonly cases: Uint8Array;
}

export type Compare = (a: string, b: string) => number;

export function comparersOf(locale: string): [byLetter: Compare, byAccent: Compare, byCase: Compare] {
  const comparer = (sensitivity: Intl.CollatorOptions['sensitivity']): Compare =>
    new Intl.Collator([locale, 'en'], { sensitivity }).compare;
  return [comparer('base'), comparer('accent'), comparer('variant')];
}

/** Sorts some 60,000 characters, which takes a moment, so only a title outside the locale's `Alphabet` asks for it. */
export const scriptRanksOf = memo((locale): ScriptRanks => {
  const [byLetter, byAccent, byCase] = comparersOf(locale);
  const characters: string[] = [];
  for (let code = 0x2b0; code < END; code = code === 0xffff ? 0x1f000 : code + 1) {
    const character = String.fromCodePoint(code);
    if (/[^\p{Cn}\p{Co}\p{Cs}]/u.test(character)) characters.push(character);
  }
  const ranks = { letters: new Uint32Array(END), accents: new Uint8Array(END), cases: new Uint8Array(END) };
  let [before, letter, accent, letterCase] = ['', 0, 0, 0];
  for (const character of characters.sort(byCase)) {
    if (byLetter(before, character) !== 0) [letter, accent, letterCase] = [letter + 1, 0, 0];
    else if (byAccent(before, character) !== 0) [accent, letterCase] = [Math.min(accent + 1, 255), 0];
    else if (byCase(before, character) !== 0) letterCase = Math.min(letterCase + 1, 255);
    const code = character.codePointAt(0) as number;
    [ranks.letters[code], ranks.accents[code], ranks.cases[code]] = [letter, accent, letterCase];
    before = character;
  }
  return ranks;
}, 64);
