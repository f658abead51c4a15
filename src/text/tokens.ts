import { fold, foldSpelled } from './fold.ts';
import { memo } from './memo.ts';

/** A word or a number; in a script without spaces, one character. */
export interface Word {
  readonly text: string;
  /** The second spelling: `aepfel` where `text` is `apfel`, and `01` where it is `1`. Mostly the same as `text`. */
  readonly spelled: string;
  /** A Latin word in lower case with its accents, if it has any. */
  readonly accented: string | undefined;
  readonly kind: 'letters' | 'number' | 'unspaced';
}

/** A word, and where the original text has it. */
export interface Token extends Word {
  readonly start: number;
  readonly end: number;
}

/** Words count up to here, which keeps them within what the engines take for a term. */
export const LONGEST_WORD = 100;

/** Stands for a point or a comma inside a number. No engine takes it for punctuation. */
export const NUMBER_POINT = '．';

const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'].map((name) => `\\p{sc=${name}}`);
export const UNSPACED = `(?=[\\p{L}\\p{Nl}])[${SCRIPTS.join('')}ーｰ〆]|(?![©®™])[\\p{Extended_Pictographic}\\p{RI}]`;
/** Marks, and what is invisible inside a word: the soft hyphen and the joiners. */
const ATTACHED = '[\\p{M}ﾞﾟ\\u00ad\\u200c\\u200d\\u2060]';
export const APOSTROPHE = "['’‘`´ʼʹ′＇]";
/** Without the modifier letters that are typed as apostrophes, or that a dead key leaves. */
const LETTER = `(?!${UNSPACED}|[\\u02b9-\\u02ff])[\\p{L}\\p{Nl}]`;
/** An apostrophe belongs to the word in a possessive, in Cyrillic and in Hebrew. Elsewhere it parts two, as in `l'eau`. */
const INNER_APOSTROPHE = `${APOSTROPHE}(?=[sS](?!\\p{L})|\\p{sc=Cyrillic})|(?:${APOSTROPHE}|["׳״])(?=\\p{sc=Hebrew})`;
const THOUSANDS = `[1-9]\\d{0,2}(?:[.,'’\\u00a0\\u202f]\\d{3}){1,9}(?!\\d)`;
const NUMBER = `${THOUSANDS}(?:[.,]\\d+)?(?![.,]?\\d)|\\p{Nd}+(?:[.,．٫]\\p{Nd}+){0,20}|\\p{No}`;
/** The bounds on repeats keep the matcher's stack small. A longer run goes on as the next word. */
const LETTERS = `${LETTER}(?:${LETTER}|${ATTACHED}|${INNER_APOSTROPHE}){0,2000}`;
const WORD = new RegExp(`(?:${UNSPACED})${ATTACHED}{0,30}|${NUMBER}|${LETTERS}`, 'gu');
const IS_UNSPACED = new RegExp(`^(?:${UNSPACED})`, 'u');
const STARTS_WITH_THOUSANDS = new RegExp(`^${THOUSANDS}(?=([.,]\\d+)?$)`);
/** Without leading zeros, and without what may be a separator of thousands. */
const PLAIN_NUMBER = /^(?:0|[1-9]\d{0,11})(?:\.\d\d?)?$/;
const APOSTROPHES = new RegExp(APOSTROPHE, 'g');
/** The dot above is left out: it tells Turkish capitals apart, and is no accent. */
const HAS_ACCENT = /\p{sc=Latin}(?!\u0307)\p{M}/u;

const wordOf = memo((written): Word => {
  if (/^[\p{Nd}\p{No}]/u.test(written)) return numberOf(written);
  const letters = written.replace(APOSTROPHES, '');
  const lower = letters.toLowerCase().normalize('NFD');
  return {
    text: cut(fold(letters), LONGEST_WORD),
    spelled: cut(foldSpelled(letters), LONGEST_WORD),
    accented: HAS_ACCENT.test(lower)
      ? cut(lower.replace(/[^\p{L}\p{M}]|\u0307/gu, '').normalize('NFC'), LONGEST_WORD)
      : undefined,
    kind: IS_UNSPACED.test(written) ? 'unspaced' : 'letters',
  };
});

/** What `numberOf` gives for the usual number. Prices and counts are too many for `wordOf` to remember. */
function plainNumberOf(written: string): Word | undefined {
  if (written.charCodeAt(0) > 0x39 || !PLAIN_NUMBER.test(written)) return undefined;
  const text = written.replace('.', NUMBER_POINT);
  return { text, spelled: text, accented: undefined, kind: 'number' };
}

/** `text` has no leading zeros and no separators of thousands; `spelled` has both. */
function numberOf(written: string): Word {
  const partsOf = (number: string): string =>
    cut(
      number
        .normalize('NFKC')
        .split(/[^\p{N}]/u)
        .map(fold)
        .join(NUMBER_POINT),
      LONGEST_WORD,
    );
  const plain = partsOf(written.replace(STARTS_WITH_THOUSANDS, (groups) => groups.replace(/\D/g, '')));
  return { text: plain.replace(/^0+(?=\d)/, ''), spelled: partsOf(written), accented: undefined, kind: 'number' };
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  WORD.lastIndex = 0;
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const { text: folded, spelled, accented, kind } = plainNumberOf(match[0]) ?? wordOf(match[0]);
    if (folded !== '') tokens.push({ text: folded, spelled, accented, kind, start: match.index, end: WORD.lastIndex });
  }
  return tokens;
}

/** At most `length` UTF-16 code units, and no half of a character. */
export function cut(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

export function letterCount(word: string): number {
  return [...word].length;
}
