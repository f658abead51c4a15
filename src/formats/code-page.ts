import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'windows-1252';
/** The detector names the ISO sets, where files nearly always have the Windows sets that extend them. */
const WINDOWS_FOR: Record<string, string> = {
  'iso-8859-1': WESTERN,
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};
/** Sets that the detector does not know. */
const UNDETECTED = ['macintosh', 'cp850'];
/** How far, out of 100, the likeliest reading has to be ahead of another one. */
const CLEAR_LEAD = 10;
/** The least number of non-ASCII letters for a guess; with fewer, a wrong code page may fit by chance. */
const ENOUGH_LETTERS = 8;

const ACCENTED = '[\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u024f]';
/** Matches character sequences that are typical of text decoded with the wrong code page. */
const GARBLED = new RegExp(
  [
    '[\\ufffd\\u0080-\\u009f\\p{Co}\\u2500-\\u259f\\uff61-\\uff9f]',
    '[a-z][\\p{sc=Cyrl}\\p{sc=Grek}\\p{sc=Hebr}\\p{sc=Arab}]|[\\p{sc=Cyrl}\\p{sc=Hebr}\\p{sc=Arab}][a-z]',
    '[a-z]\\p{sc=Han}+[a-z]',
    '\\p{L}[^\\p{L}\\p{M}\\p{ASCII}\\s’‘´–—·…®™×°\\u3000-\\u30ff\\uff00-\\uff60]+\\p{Ll}',
    '\\p{L}Ž\\p{Ll}|(?<!\\p{L})[™®]\\p{Ll}',
    '[¤¦¨¬¯¸ƒˆˇ˘˙˛˝˜‡†‰¶]',
    '(?<![\\d\\s])[¹¼½¾£¥±](?!\\d)|[¹³¼¾£¥]\\p{Ll}',
    '\\p{Ll}(?!\\p{ASCII})\\p{Lu}|(?!\\p{ASCII})\\p{Ll}\\p{Lu}{2}',
    `${ACCENTED}{4}|(?<!\\p{L})${ACCENTED}{2,}(?!\\p{L})`,
    '\\p{sc=Hang}\\p{sc=Han}|[a-z\\p{sc=Han}]\\p{sc=Hang}',
    // Turkish and Czech letters decode to these Icelandic and Italian ones in the Western code page.
    '[þÞðÐýÝ]|[ìò]\\p{Ll}|ø[íáé]',
  ].join('|'),
  'gu',
);

export interface Decoding {
  encoding: string;
  confidence: number;
  text: string;
}

export interface CodePageGuess {
  readonly encoding: string;
  /** False when other readings are about as likely. */
  readonly isClear: boolean;
  /** The likeliest readings, the best first. */
  readonly choices: readonly Decoding[];
}

/** The code page of text that is not Unicode. */
export function guessCodePage(sample: Buffer): CodePageGuess {
  // The branches of Windows' `tree`, which writes in the console's code page.
  if (/[\xc0\xc3]\xc4{3}/.test(sample.toString('latin1'))) return { encoding: 'cp850', isClear: true, choices: [] };
  if (isDosRussian(sample)) return { encoding: 'cp866', isClear: true, choices: [] };
  const detected = analyse(sample).flatMap(({ name, lang, confidence }) =>
    encodingsFor(name.toLowerCase(), lang).map((encoding) => ({ encoding, confidence })),
  );
  const all = [...detected, ...[WESTERN, ...UNDETECTED].map((encoding) => ({ encoding, confidence: 0 }))]
    .filter(({ encoding }) => iconv.encodingExists(encoding) && !/^(utf|ascii|iso-2022)/.test(encoding))
    .map((guess): Decoding => ({ ...guess, text: iconv.decode(sample, guess.encoding) }))
    .filter((reading, index, others) => others.findIndex(({ text }) => text === reading.text) === index);
  const sound = all.filter(({ text }) => isPlausible(text));
  const [best, next] = sound;
  const western = sound.find(({ text }) => text === iconv.decode(sample, WESTERN));
  const choices = best ? sound : all;
  if (best && western && best.confidence < western.confidence + 3 * CLEAR_LEAD)
    return { encoding: WESTERN, isClear: true, choices };
  const isAhead = !!best && (!next || best.confidence >= next.confidence + CLEAR_LEAD);
  return {
    encoding: choices[0]?.encoding ?? WESTERN,
    isClear: isAhead && oddLetters(best.text) >= ENOUGH_LETTERS,
    choices,
  };
}

/** The encodings that a detected name may stand for, the likelier first. */
function encodingsFor(name: string, language: string | undefined): string[] {
  const both = [WINDOWS_FOR[name] ?? [], name].flat();
  // Czech and its neighbours are full of š and ž, by whose bytes the detector would have known the Windows set.
  return name === 'iso-8859-2' && language === 'cs' ? both.reverse() : both;
}

/** The detector does not know DOS's Russian. Read as that, other code pages give box drawing, or the wrong letters. */
function isDosRussian(sample: Buffer): boolean {
  const text = iconv.decode(sample, 'cp866');
  const share = (letters: RegExp): number => (text.match(letters)?.length ?? 0) / oddLetters(text);
  const isRussian = share(/[а-яё]/gi) > 0.98 && share(/[аеиноАЕИНО]/g) > 0.3 && share(/[рстРСТ]/g) > 0.08;
  return oddLetters(text) >= 4 * ENOUGH_LETTERS && isRussian && isPlausible(text);
}

function isPlausible(text: string): boolean {
  return (text.match(GARBLED)?.length ?? 0) * 100 <= oddLetters(text);
}

function oddLetters(text: string): number {
  return text.match(/\P{ASCII}/gu)?.length ?? 0;
}
