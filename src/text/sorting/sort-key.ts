import { fold } from '../fold.ts';
import { cut } from '../tokens.ts';
import { type Alphabet, alphabetOf, DIGIT_OFFSET, type Weights } from './alphabet.ts';

/** Titles that agree up to here keep the order of their ids. */
const LONGEST = 300;
const LEVEL_END = '!';
const USUAL = String.fromCharCode(DIGIT_OFFSET);
const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu;
const ASCII = /^[ -~]*$/;

/** Text whose order by code point is that of `titleOrder`: letters first, then accents, then case, numbers by value. */
export function sortKey(title: string, locale: string): string {
  const alphabet = alphabetOf(locale);
  const start = cut(title, LONGEST);
  const text = ASCII.test(start) ? start : alphabet.inOrder(start.replace(OTHER_DIGITS, fold));
  const all = (text.match(alphabet.elements) ?? []).map((element) =>
    isNumber(element) ? numberWeights(element, alphabet) : alphabet.weightsOf(element),
  );
  const letters = all.map(({ letter }) => letter).join('');
  const accents = levelOf(all.map(({ accent }) => accent));
  const cases = levelOf(all.map((weights) => weights.case));
  if (cases !== '') return letters + LEVEL_END + accents + LEVEL_END + cases;
  return accents === '' ? letters : letters + LEVEL_END + accents;
}

/** The weights of one level, without the usual ones at its end. */
function levelOf(weights: string[]): string {
  while (weights.at(-1) === USUAL) weights.pop();
  const level = weights.join('');
  let end = level.length;
  while (level[end - 1] === USUAL) end--;
  return level.slice(0, end);
}

function isNumber(element: string): boolean {
  const code = element.charCodeAt(0);
  return code >= 0x30 && code <= 0x39;
}

function numberWeights(element: string, { number }: Alphabet): Weights {
  const digits = element.replace(/^0+(?=.)/, '');
  return { letter: number + String.fromCharCode(DIGIT_OFFSET + digits.length) + digits, accent: USUAL, case: USUAL };
}
