/** Letters that Unicode does not decompose, and forms that are the same letter. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ŧ: 't',
  ı: 'i',
  ς: 'σ',
  ى: 'ي',
  ی: 'ي',
  ک: 'ك',
  ة: 'ه',
  ך: 'כ',
  ם: 'מ',
  ן: 'נ',
  ף: 'פ',
  ץ: 'צ',
};
const HAS_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

/** How letters are spelled out on a keyboard that lacks them. */
const SPELLED: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa' };
const HAS_SPELLED = new RegExp(`[${Object.keys(SPELLED).join('')}]`, 'g');

/** Marks that a reader can do without. Those of Indic scripts, Thai and kana make another letter, as in й and ї. */
const ACCENTS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{scx=Arabic}\p{sc=Hebrew}])\p{M}+|(?<=е)\u0308/gu;
const STRESS = /(?<=[аеиоуыэюяіє])[\u0300\u0301]/g;
const NOT_SPOKEN = /[^\p{L}\p{M}\p{N}\p{So}\p{Extended_Pictographic}]|[\p{Default_Ignorable_Code_Point}ـ]/gu;

const DIGIT = /\p{Nd}/u;
const PLAIN_ASCII = /^[a-zA-Z0-9]*$/;

/** A word without its case, accents, width and Unicode form. Katakana become hiragana, and all digits ASCII. */
export function fold(word: string): string {
  if (PLAIN_ASCII.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(NOT_SPOKEN, '')
    .replace(ACCENTS, '')
    .replace(STRESS, '')
    .replace(HAS_PLAIN, (letter) => PLAIN[letter] ?? letter)
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .normalize('NFC');
}

/** Like `fold`, but `Äpfel` gives `aepfel`. */
export function foldSpelled(word: string): string {
  const lower = word.normalize('NFKC').toLowerCase();
  return fold(lower.replace(HAS_SPELLED, (letter) => SPELLED[letter] ?? letter));
}

/** The way back from `foldSpelled`: `stuehle` gives `stuhle`. */
export function withoutSpelledOut(word: string): string {
  return word.replace(/(?<!q)([aou])e|(a)a/g, '$1$2');
}

/** Unicode lays every set of digits out from zero to nine. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) as number;
  let value = 0;
  while (DIGIT.test(String.fromCodePoint(code - value - 1))) value++;
  return String(value % 10);
}
