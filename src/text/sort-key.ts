import { type Alphabet, alphabetOf, DIGIT_OFFSET } from './alphabet.ts';
import { cut } from './tokens.ts';

/** Titles that agree up to here keep the order of their ids. */
const LONGEST = 300;
const LEVEL_END = '!';
const USUAL = String.fromCharCode(DIGIT_OFFSET);
const USUAL_TAIL = new RegExp(`${USUAL}+$`);

/**
 * Text whose order by code point is that of `titleOrder` for Latin, Cyrillic and Greek: letters first, then accents,
 * then case, with numbers by value. Other scripts follow, by code point.
 */
export function sortKey(title: string, locale: string): string {
  const text = cut(title, LONGEST);
  if (/^[\u3400-\u9fff]*$/.test(text)) return text;
  const alphabet = alphabetOf(locale);
  let letters = '';
  let accents = '';
  let cases = '';
  for (const element of text.match(alphabet.elements) ?? []) {
    const weights = alphabet.weights.get(element);
    letters += weights?.letter ?? unranked(element, alphabet);
    accents += weights?.accent ?? USUAL;
    cases += weights?.case ?? USUAL;
  }
  const key = [letters, accents.replace(USUAL_TAIL, ''), cases.replace(USUAL_TAIL, '')].join(LEVEL_END);
  return key.replace(/!+$/, '');
}

function unranked(element: string, { number, symbol }: Alphabet): string {
  if (!/^\d/.test(element)) return /[\p{L}\p{M}\p{N}]/u.test(element) ? element : symbol + element;
  const digits = element.replace(/^0+(?=.)/, '');
  return number + String.fromCharCode(DIGIT_OFFSET + digits.length) + digits;
}
