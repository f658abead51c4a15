import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { quote } from '../common/errors.ts';
import { invalidFile } from '../transfer/import/diagnostics.ts';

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

interface Decoding {
  encoding: string;
  confidence: number;
  text: string;
}

/** The code page of lines that are not Unicode. It refuses to choose between readings that are about as likely. */
export function codePageOf(sample: Buffer): string {
  // The branches of Windows' `tree`, which writes in the console's code page.
  if (/[\xc0\xc3]\xc4{3}/.test(sample.toString('latin1'))) return 'cp850';
  const detected = analyse(sample).flatMap(({ name, confidence }) =>
    [WINDOWS_FOR[name.toLowerCase()] ?? [], name.toLowerCase()].flat().map((encoding) => ({ encoding, confidence })),
  );
  const all = [...detected, ...[WESTERN, ...UNDETECTED].map((encoding) => ({ encoding, confidence: 0 }))]
    .filter(({ encoding }) => iconv.encodingExists(encoding) && !/^(utf|ascii|iso-2022)/.test(encoding))
    .map((guess): Decoding => ({ ...guess, text: iconv.decode(sample, guess.encoding) }))
    .filter((reading, index, others) => others.findIndex(({ text }) => text === reading.text) === index);
  const sound = all.filter(({ text }) => isPlausible(text));
  const [best, next] = sound;
  const western = sound.find(({ text }) => text === iconv.decode(sample, WESTERN));
  if (best && western && best.confidence < western.confidence + 3 * CLEAR_LEAD) return WESTERN;
  const isAhead = !!best && (!next || best.confidence >= next.confidence + CLEAR_LEAD);
  if (isAhead && oddLetters(best.text) >= ENOUGH_LETTERS) return best.encoding;
  const choices = (best ? sound : all).slice(0, 4).map(({ encoding, text }) => `${encoding} reads ${exampleOf(text)}`);
  throw invalidFile(
    `The file is not UTF-8, and its encoding is unclear: ${choices.join(', ')}. Name it with --encoding, or save the file as UTF-8.`,
  );
}

/** The first word that is not ASCII. */
export function exampleOf(text: string): string {
  return quote(text.match(/[^\s,;"]{0,20}\P{ASCII}[^\s,;"]{0,20}/u)?.[0] ?? '');
}

function isPlausible(text: string): boolean {
  return (text.match(GARBLED)?.length ?? 0) * 100 <= oddLetters(text);
}

function oddLetters(text: string): number {
  return text.match(/\P{ASCII}/gu)?.length ?? 0;
}
