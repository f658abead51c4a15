import anyAscii from 'any-ascii';
import { LIMITS } from '../common/limits.ts';
import { memo } from './memo.ts';

export const NAME_PATTERN = /^[a-z0-9]+(-[a-z0-9]+)*$/;

/** A slug that is set by hand may be in any script: letters without capitals, digits, and single inner hyphens. */
export function isSlug(text: string): boolean {
  const isWord = (word: string): boolean => /^[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd}]*$/u.test(word);
  return (
    text.split('-').every(isWord) && text === text.toLowerCase() && !/\p{Default_Ignorable_Code_Point}/u.test(text)
  );
}

const GERMAN = { ä: 'ae', ö: 'oe', ü: 'ue' };
const DANISH = { ø: 'oe', å: 'aa' };
const SERBIAN = { đ: 'dj', ђ: 'dj', ј: 'j', ц: 'c', ч: 'c', ћ: 'c', ш: 's', ж: 'z', х: 'h', џ: 'dz' };

/** How languages write their letters in ASCII, where that differs from `anyAscii`. Without a language, as in names. */
const SPELLINGS: Record<string, Record<string, string>> = {
  und: GERMAN,
  en: GERMAN,
  de: GERMAN,
  gsw: GERMAN,
  lb: GERMAN,
  da: DANISH,
  sr: SERBIAN,
  bs: SERBIAN,
  uk: { г: 'h', ґ: 'g', и: 'y', й: 'i', ї: 'i', є: 'ie', ю: 'iu', я: 'ia' },
  bg: { х: 'h', щ: 'sht', ъ: 'a', ь: 'y' },
};

const UMLAUTS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', Ä: 'Ae', Ö: 'Oe', Ü: 'Ue' };

/** Without the apostrophes, which a slug drops inside a word. */
const PLAIN_ASCII = /^[ -&(-_a-~]*$/;

/** A valid name for any title. */
export function nameFrom(title: string): string {
  return PLAIN_ASCII.test(title) ? hyphenated(title) : spelledName(title);
}

const spelledName = memo((title): string => {
  return hyphenated(anyAscii(title.normalize('NFC').replace(/[äöüÄÖÜ]/g, (letter) => UMLAUTS[letter] ?? letter)));
}, 5000);

/** A slug in the spelling of the title's language. Hyphens stand only between its words. */
export function slugFrom(title: string, locale: string): string {
  return PLAIN_ASCII.test(title) ? hyphenated(title) : slugOfPair(`${locale} ${title}`);
}

/** A write asks for each slug several times. */
const slugOfPair = memo((pair): string => {
  const space = pair.indexOf(' ');
  return spelledSlug(pair.slice(space + 1), pair.slice(0, space));
}, 5000);

function spelledSlug(title: string, locale: string): string {
  const spelling = SPELLINGS[locale.split('-')[0] ?? ''] ?? {};
  const ascii = title
    .normalize('NFC')
    .toLowerCase()
    .replace(/(?<=\p{L})['’`´](?=\p{L})|(?<=l)·(?=l)|(?!\u200b)\p{Cf}/gu, '')
    // `anyAscii` spells some letters with punctuation, such as ь with an apostrophe.
    .replace(/(?![a-z])[\p{L}\p{M}]/gu, (letter) => spelling[letter] ?? anyAscii(letter).replace(/\W|_/g, ''));
  return hyphenated(anyAscii(ascii));
}

function hyphenated(ascii: string): string {
  return cut(ascii.toLowerCase().replace(/[^a-z0-9]+/g, '-'), LIMITS.nameLength) || 'folder';
}

/** `name` for 0, then `name-001`, `name-002`, … */
export function numbered(name: string, number: number): string {
  if (number === 0) return name;
  const suffix = `-${String(number).padStart(3, '0')}`;
  return cut(name, LIMITS.nameLength - suffix.length) + suffix;
}

function cut(name: string, length: number): string {
  return name
    .replace(/^-/, '')
    .slice(0, length)
    .replace(/[-\ud800-\udbff]+$/, '');
}
