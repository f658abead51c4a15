import anyAscii from 'any-ascii';
import { memo } from './memo.ts';

/** Ranks are written as characters from this one on. */
export const DIGIT_OFFSET = 0x23;

interface Weights {
  readonly letter: string;
  readonly accent: string;
  readonly case: string;
}

/** A locale's order of letters, found by asking its collator once. */
export interface Alphabet {
  /** Splits a text into numbers, letters that are written with several characters, and characters. */
  readonly elements: RegExp;
  readonly weights: ReadonlyMap<string, Weights>;
  /** Where numbers rank, and symbols that are not ranked one by one. */
  readonly number: string;
  readonly symbol: string;
}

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
  const [byLetter, byAccent, byCase] = (['base', 'accent', 'variant'] as const).map(
    (sensitivity) => new Intl.Collator([locale, 'en'], { sensitivity }).compare,
  ) as [Compare, Compare, Compare];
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
    if (byLetter(element, '') === 0) weights.set(element, { letter: '', accent: '', case: '' });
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

  const rankOf = (element: string): string => (weights.get(element) as Weights).letter;
  const number = rankOf('0');
  weights.delete('0');
  const symbol = String.fromCharCode(rankOf('~').charCodeAt(0) + 1);
  return { elements: new RegExp(['\\d+', ...digraphs, '.'].join('|'), 'gsu'), weights, number, symbol };
});

type Compare = (a: string, b: string) => number;

/** The letters that one character sorts as: `ss` for `ß`. */
function expansionOf(character: string, byLetter: Compare): string | undefined {
  const ascii = anyAscii(character);
  return [ascii, `${ascii}e`].find((text) => /^[a-z.]{2,}$/i.test(text) && byLetter(character, text) === 0);
}

function digit(rank: number): string {
  return String.fromCharCode(DIGIT_OFFSET + rank);
}
