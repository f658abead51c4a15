import { fold } from '../fold.ts';
import { cut } from '../tokens.ts';
import { type Alphabet, alphabetOf, DIGIT_OFFSET, type Weights } from './alphabet.ts';

/** Titles that agree up to here keep the order of their ids. */
const LONGEST = 300;
const LEVEL_END = '!';
const USUAL = String.fromCharCode(DIGIT_OFFSET);
const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu;
const USUAL_TAIL = new RegExp(`${USUAL}+$`);

/** Text whose order by code point is that of `titleOrder`: letters first, then accents, then case, numbers by value. */
export function sortKey(title: string, locale: string): string {
  const alphabet = alphabetOf(locale);
  let letters = '';
  let accents = '';
  let cases = '';
  const text = alphabet.inOrder(cut(title, LONGEST).replace(OTHER_DIGITS, fold));
  for (const element of text.match(alphabet.elements) ?? []) {
    const weights = /^\d/.test(element) ? numberWeights(element, alphabet) : alphabet.weightsOf(element);
    letters += weights.letter;
    accents += weights.accent;
    cases += weights.case;
  }
  const key = [letters, accents.replace(USUAL_TAIL, ''), cases.replace(USUAL_TAIL, '')].join(LEVEL_END);
  return key.replace(/!+$/, '');
}

function numberWeights(element: string, { number }: Alphabet): Weights {
  const digits = element.replace(/^0+(?=.)/, '');
  return { letter: number + String.fromCharCode(DIGIT_OFFSET + digits.length) + digits, accent: USUAL, case: USUAL };
}
