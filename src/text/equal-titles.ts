import { memo } from './memo.ts';

const PLAIN_ASCII = /^[!-~]+(?: [!-~]+)*$/;

/** Characters that show nothing. Joiners and tags stay where they change a shape: in emoji, and in joining scripts. */
const INVISIBLE = new RegExp(
  String.raw`(\u{1F3F4}[\u{E0020}-\u{E007F}]+|(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\uFE0F?)\u200D(?=\p{Extended_Pictographic})` +
    String.raw`|(?<=[\p{sc=Arabic}\p{sc=Syriac}\p{Mn}])(?<!\uFE0F)[\u200C\u200D](?=\p{L}))|\p{Default_Ignorable_Code_Point}|(?!\s)\p{Cc}`,
  'gu',
);

/** Letters of other alphabets that look like Latin ones, each above its look-alike. */
const CYRILLIC = ['аеіјорсухѕАВЕІЈКМНОРСТХЅ', 'aeijopcyxsABEIJKMHOPCTXS'] as const;
const GREEK = ['οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ', 'oABEZHIKMNOPTYX'] as const;

/** Two titles are equal when this is: without case, and without what a reader cannot tell apart. */
export function comparableTitle(title: string): string {
  return PLAIN_ASCII.test(title) ? title.toLowerCase() : comparableOther(title);
}

const comparableOther = memo((title) => lowered(asSeen(title)), 5000);

/** `comparableTitle` by a language's rules of case. In Turkish and Azeri, I is the capital of ı, and İ that of i. */
export function comparableTitleIn(locale: string, title: string): string {
  if (!/^(tr|az)\b/i.test(locale)) return comparableTitle(title);
  return lowered(asSeen(title).replaceAll('I', 'ı'));
}

/** The text that a comparable title is looked up by. It is the same in every language, so unequal titles may share it. */
export function lookupText(comparable: string): string {
  return comparable.includes('ı') ? comparable.replaceAll('ı', 'i') : comparable;
}

/** How format 1 compared titles. What a look-up found by this rule, it still finds. */
export function comparableInFormat1(title: string): string {
  return title
    .toLowerCase()
    .normalize('NFC')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');
}

export function showsNothing(title: string): boolean {
  return /^[\s\u2800\p{Cc}\p{Default_Ignorable_Code_Point}]*$/u.test(title);
}

function asSeen(title: string): string {
  return title
    .replace(INVISIBLE, '$1')
    .normalize('NFC')
    .replace(/[\s\u2800]+/g, ' ')
    .replace(/[\u2010\u2011]/g, '-')
    .replace(/[\u2019\u02bc]/g, "'")
    .replace(/[\ufb00-\ufb06\u00b5]/g, (letter) => letter.normalize('NFKC'))
    .replace(/[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]+/gu, inOneAlphabet)
    .trim();
}

function lowered(text: string): string {
  return text.toLowerCase().replaceAll('i\u0307', 'i').replaceAll('ς', 'σ').normalize('NFC');
}

/** A word that mixes alphabets, such as "Apple" with a Cyrillic А, in the one alphabet that can spell all of it. */
function inOneAlphabet(word: string): string {
  const latinCount = (text: string): number => text.match(/\p{sc=Latin}/gu)?.length ?? 0;
  const count = latinCount(word);
  if (count === 0 || count === word.length) return word;
  const [other, latin] = /\p{sc=Greek}/u.test(word) ? GREEK : CYRILLIC;
  const swapped = (from: string, to: string): string =>
    [...word].map((letter) => to[from.indexOf(letter)] ?? letter).join('');
  const spellings = [swapped(other, latin), swapped(latin, other)];
  if (2 * count < word.length) spellings.reverse();
  return spellings.find((text) => [0, text.length].includes(latinCount(text))) ?? word;
}
