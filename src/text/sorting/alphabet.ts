import anyAscii from 'any-ascii';
import { memo } from '../memo.ts';
import { type Compare, comparersOf, scriptRanksOf } from './script-ranks.ts';

/** Ranks are written as characters from this one on. */
export const DIGIT_OFFSET = 0x23;

export interface Weights {
  readonly letter: string;
  readonly accent: string;
  readonly case: string;
}

/** A locale's order of letters, found by asking its collator once. */
export interface Alphabet {
  /** Splits a text into numbers, letters that are written with several characters, and characters. */
  readonly elements: RegExp;
  /** Of an element that is no number. */
  weightsOf(element: string): Weights;
  /** Where numbers rank. */
  readonly number: string;
  /** Rewrites what sorts by its neighbour: a Thai vowel before its consonant, and the Japanese long-vowel mark. */
  inOrder(text: string): string;
}

const IGNORED: Weights = { letter: '', accent: '', case: '' };

/** A rank of another script is written with two characters, which are short in UTF-8 below this. */
const RANK_BASE = 1900;

/** Latin, Greek and Cyrillic, and common punctuation and currency signs. */
const BLOCKS = [
  [0x00, 0x2af],
  [0x370, 0x52f],
  [0x1e00, 0x206f],
  [0x20a0, 0x20bf],
  [0x2122, 0x2122],
] as const;

/** What is one letter in some language, as `ch` is in Czech. */
const DIGRAPHS = 'dzs dž aa ch cs dd dh dz ff gj gy lj ll ly ng nj ny ph rh rr sh sz th ty xh zh zs'.split(' ');

export const alphabetOf = memo((locale): Alphabet => {
  const [byLetter, byAccent, byCase] = comparersOf(locale);
  // U+FFFF sorts after every letter, so only a digraph can pass its first letter followed by it.
  const digraphs = DIGRAPHS.filter((text) => byLetter(text, `${text.slice(0, -1)}\uffff`) > 0).flatMap((text) => [
    text,
    text.charAt(0).toUpperCase() + text.slice(1),
    text.toUpperCase(),
  ]);
  const characters = BLOCKS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index)),
  ).filter((character) => /[^\p{Cn}1-9]/u.test(character));

  const weights = new Map<string, Weights>();
  const expansions = new Map<string, string>();
  const single: string[] = [];
  for (const element of [...characters, ...digraphs]) {
    const expansion = element.length === 1 ? expansionOf(element, byLetter) : undefined;
    if (byLetter(element, '') === 0) weights.set(element, IGNORED);
    else if (expansion) expansions.set(element, expansion);
    else single.push(element);
  }

  let [letter, accent, letterCase] = [0, 0, 0];
  single.sort(byCase).forEach((element, index) => {
    const before = single[index - 1] ?? element;
    if (byLetter(before, element) !== 0) [letter, accent, letterCase] = [letter + 2, 0, 0];
    else if (byAccent(before, element) !== 0) [accent, letterCase] = [accent + 1, 0];
    else if (byCase(before, element) !== 0) letterCase++;
    weights.set(element, { letter: digit(letter), accent: digit(accent), case: digit(letterCase) });
  });
  for (const [element, expansion] of expansions) {
    const parts = [...expansion].map((part) => weights.get(part) as Weights);
    const join = (level: keyof Weights): string => parts.map((part) => part[level]).join('');
    weights.set(element, { letter: join('letter'), accent: digit(1) + join('accent').slice(1), case: join('case') });
  }

  const number = (weights.get('0') as Weights).letter;

  /** A character of another script sorts as one of the alphabet does, or in the gap behind one, by its own rank. */
  const foreignWeights: (character: string) => Weights = memo((character): Weights => {
    const code = character.codePointAt(0) as number;
    const { letters, accents, cases } = scriptRanksOf(locale);
    const levels = { accent: digit(accents[code] ?? 0), case: digit(cases[code] ?? 0) };
    if (letters[code] === 0 && byLetter(character, '') === 0) {
      return byAccent(character, '') === 0 ? IGNORED : { ...levels, letter: '' };
    }
    // Syllables sort by their sounds, and in Korean so does each Han character, as the syllable that it is read as.
    const syllable = /[\p{sc=Han}가-힣]/u.test(character) ? lastNotAfter(syllables(), character, byLetter) : '';
    if (syllable !== '' && byLetter(syllable, character) === 0) {
      return {
        ...levels,
        letter: [...syllable.normalize('NFD')].map((sound) => foreignWeights(sound).letter).join(''),
      };
    }
    const before = lastNotAfter(single, character, byLetter);
    const near = weights.get(before) as Weights;
    if (byLetter(before, character) === 0) return { ...levels, letter: near.letter };
    const rank = letters[code] || code;
    const gap = String.fromCharCode(near.letter.charCodeAt(0) + 1);
    return { ...levels, letter: gap + digit(Math.floor(rank / RANK_BASE)) + digit(rank % RANK_BASE) };
  }, 20_000);

  const vowelOf = memo((kana) => [...'あいうえお'].find((vowel) => byLetter(`${kana}ー`, kana + vowel) === 0) ?? 'ー');
  return {
    elements: new RegExp(['\\d+', ...digraphs, '.'].join('|'), 'gsu'),
    weightsOf: (element) => weights.get(element) ?? foreignWeights(element),
    number,
    inOrder: (text) =>
      text.replace(/([เ-ไເ-ໄ])([ก-ฮກ-ຮ])/g, '$2$1').replace(/(?<=([ぁ-ヶ]))ー/g, (_, kana) => vowelOf(kana)),
  };
});

let allSyllables: string[] | undefined;

function syllables(): string[] {
  allSyllables ??= Array.from({ length: 11_172 }, (_, index) => String.fromCharCode(0xac00 + index));
  return allSyllables;
}

/** The last of the sorted `elements` that does not sort after `character`, or else the first. */
function lastNotAfter(elements: readonly string[], character: string, compare: Compare): string {
  let [low, high] = [0, elements.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (compare(elements[middle] as string, character) <= 0) low = middle;
    else high = middle;
  }
  return elements[low] as string;
}

/** The letters that one character sorts as: `ss` for `ß`. */
function expansionOf(character: string, byLetter: Compare): string | undefined {
  const ascii = anyAscii(character);
  return [ascii, `${ascii}e`].find((text) => /^[a-z.]{2,}$/i.test(text) && byLetter(character, text) === 0);
}

function digit(rank: number): string {
  return String.fromCharCode(DIGIT_OFFSET + rank);
}
