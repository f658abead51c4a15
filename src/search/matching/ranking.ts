import type { Stemmer } from '../../text/stemmer.ts';
import { exactKey, keyOf, keysOf } from '../document/analysis.ts';
import type { TextField } from '../document/document.ts';
import type { Rules } from '../document/property-rules.ts';
import { all, any, type Condition, is } from '../engine/condition.ts';
import type { Clause, Option } from '../engine/searcher.ts';
import type { Expansion, MatchType, Term } from './terms.ts';

/** A score of 1: a word of the query is a word of the title. */
export const UNIT = 1000;

/** The weakest match in a title counts for more than any elsewhere, and a typo for less than any match without. */
const LIKENESS: Record<MatchType, [share: number, wording: string]> = {
  exact: [1, 'is'],
  form: [0.9, 'has another form'],
  synonym: [0.85, 'has a synonym'],
  start: [0.8, 'starts a word'],
  part: [0.6, 'is part of a word'],
  typo: [0.1, 'is one typo from a word'],
  typos: [0.06, 'is two typos from a word'],
};
const ANCESTORS = 0.3;
const HEAVIEST_PROPERTY = 0.5;

/** More than all terms together can give. */
const TIER = 100 * UNIT;

/** What a query asks of every hit, and what makes one hit better than another. */
export function clausesOf(text: string, terms: readonly Term[], rules: Rules, stem: Stemmer): Clause[] {
  const exact = option(is('exact', [exactKey(text)]), 6 * TIER, 'the title is the query');
  // Only punctuation: nothing but the whole title can match it.
  if (terms.length === 0) return [{ required: true, options: [exact] }];
  const distinct = [...new Map(terms.map((term) => [JSON.stringify(term.readings), term])).values()];
  const words = terms.flatMap((term) => term.words);
  const [folded, spelled, stemmed] = keysOf(words, stem);
  const { starts, ends } = cutsOf(terms);
  const tiers = [
    exact,
    option(is('keys', [...new Set([folded, spelled])]), 5 * TIER, 'the title has the words of the query and no others'),
    ...(stemmed === folded ? [] : [option(is('keys', [stemmed]), 4 * TIER, 'the title is another form of the query')]),
    option(inTitle(terms, stem), 3 * TIER, 'the title has every word'),
  ];
  const nudges = [option({ op: 'titleStart', text: folded }, 0.02 * UNIT, 'the title starts with the query')];
  if (ends.length > 0) {
    tiers.push(
      option(all([is('parentKey', starts), is('keys', ends)]), 2 * TIER, 'the query names the parent, then the title'),
      option(all([is('parentKey', ends), is('keys', starts)]), TIER, 'the query names the title, then the parent'),
    );
    nudges.unshift(option(is('keys', ends), 0.03 * UNIT, 'the query ends with the title'));
  }
  return [
    ...distinct.map((term) => ({ required: true, options: optionsOf(term, rules) })),
    { required: false, options: tiers },
    { required: false, options: nudges },
  ];
}

function optionsOf({ written, readings }: Term, rules: Rules): Option[] {
  const places: [field: TextField, share: number, wording: string][] = [
    ['title', 1, 'the title'],
    ['ancestors', ANCESTORS, "an ancestor's title"],
    ...rules.textFields.map(({ field, weight }): [TextField, number, string] => [
      field,
      (HEAVIEST_PROPERTY * weight) / (weight + 1),
      `a property of weight ${weight}`,
    ]),
  ];
  const options = places.flatMap(([field, share, place]) => {
    const own = readings.map((reading) => {
      const [likeness, wording] = LIKENESS[reading.likeness];
      return option(holds(field, [reading]), UNIT * share * likeness, `"${written}" ${wording} in ${place}`);
    });
    const isOneWord = readings.some(({ likeness }) => likeness === 'form');
    for (const [key, analyzedField] of isOneWord ? rules.analyzed : []) {
      const reason = `"${written}" is in ${key}, by its own analyzer`;
      if (analyzedField === field) own.push(option({ op: 'analyzed', key, text: written }, UNIT * share * 0.7, reason));
    }
    return own;
  });
  return options.sort((a, b) => b.points - a.points);
}

/** Where one term repeats another, as in `tea green tea`, a title has them all only if it has them in a row. */
function inTitle(terms: readonly Term[], stem: Stemmer): Condition {
  const keys = terms.map(({ words }) => keyOf(words, ({ text }) => stem(text)));
  const covers = (key: string, index: number): boolean =>
    keys.some((other, at) => at !== index && (terms[at]?.words[0]?.isUnspaced ? key.includes(other) : key === other));
  if (keys.some(covers)) {
    const words = terms.flatMap((term) => term.words.map(({ text }) => text));
    return { op: 'words', field: 'title', test: { op: 'phrase', words } };
  }
  const whole = ({ likeness }: Expansion): boolean =>
    likeness === 'exact' || likeness === 'form' || likeness === 'synonym';
  return all(terms.map(({ readings }) => holds('title', readings.filter(whole))));
}

/** The keys of all that comes before, and after, each gap between two terms. */
function cutsOf(terms: readonly Term[]): { starts: string[]; ends: string[] } {
  const keyFor = (part: readonly Term[]): string => keyOf(part.flatMap(({ words }) => words));
  const gaps = Array.from({ length: Math.min(terms.length - 1, 40) }, (_, index) => index + 1);
  return { starts: gaps.map((gap) => keyFor(terms.slice(0, gap))), ends: gaps.map((gap) => keyFor(terms.slice(gap))) };
}

function holds(field: TextField, readings: readonly Expansion[]): Condition {
  return any(readings.flatMap(({ tests }) => tests.map((test): Condition => ({ op: 'words', field, test }))));
}

function option(condition: Condition, points: number, reason: string): Option {
  return { condition, points: Math.max(1, Math.round(points)), reason };
}
