import { createRequire } from 'node:module';
import { fold } from '../fold.ts';
import { memo } from '../memo.ts';

/** Takes a folded word, so that accents cannot matter. A singular and its plural give the same stem. */
export type Stemmer = (word: string) => string;

/** The languages of `@orama/stemmers` whose rules work on folded words. */
const SNOWBALL: Record<string, string> = {
  ar: 'arabic',
  bg: 'bulgarian',
  da: 'danish',
  de: 'german',
  en: 'english',
  es: 'spanish',
  fi: 'finnish',
  fr: 'french',
  ga: 'irish',
  hi: 'indian',
  hu: 'hungarian',
  hy: 'armenian',
  id: 'indonesian',
  it: 'italian',
  lt: 'lithuanian',
  nb: 'norwegian',
  ne: 'nepali',
  nl: 'dutch',
  nn: 'norwegian',
  no: 'norwegian',
  pt: 'portuguese',
  ro: 'romanian',
  ru: 'russian',
  sr: 'serbian',
  sv: 'swedish',
  ta: 'tamil',
  tr: 'turkish',
  uk: 'ukrainian',
};

/** Plurals that those rules miss, mostly for want of the accents; and the endings of languages that they lack. */
const PLURALS: Record<string, [RegExp, string][]> = {
  ar: [[/(?<=..)(ات|ون|ين|يه|ه)$/, '']],
  de: [[/(?<=..[aiouy])(?<!au|eu|ei|ai)s(e[nrs]?)?$/, '']],
  en: [
    [/(kni|wi|\bli)ves$/, '$1fe'],
    [/(el|al|ol|ar|ea|oa|oo|ie)ves$/, '$1f'],
    [/(?<=^|wo|gentle)mens$/, 'man'],
    [/(?<!o|^a|speci|stam|abdo|\bra|\bye)men$|(?<=wo)men$/, 'man'],
    [/childrens?$/, 'child'],
    [/^mice$/, 'mouse'],
    [/feet$/, 'foot'],
    [/teeth$/, 'tooth'],
    [/geese$/, 'goose'],
    [/^people$/, 'person'],
    [/(bus|gas|lens|tlas|nvas|irus|ctus|mpus)(es)?$/, '$1e'],
  ],
  es: [[/(?<=[aeiou])ces$/, 'z']],
  fr: [[/(?<=ou|eu)x$/, '']],
  nl: [
    [/(?<=[aeiou])zen$/, 'sen'],
    [/(?<=[aeioulr])ven$/, 'fen'],
    [/(?<=kind|ei|blad|lied|kalv|rund|volk)eren$/, ''],
    [/(?<=[aeiou][^aeiou]+(?:[oy]|je)|..(?:er|[mzfd])a)s$/, ''],
  ],
  pt: [
    [/(?<=..)[oa]es$/, 'ao'],
    [/(?<=..[aeou])is$/, 'l'],
    [/ns$/, 'm'],
  ],
  tr: [[/(?<=..)l[ae]ri?$/, '']],
  cs: [[/(?<=...)(ove|[aeiouy])$/, '']],
  el: [[/(?<=...)(ματα|μα|ι?(οσ|οι|εσ|ασ|ησ|ων|[αηοιε]))$/, '']],
  fa: [[/(?<=..)(هاي|ها|ان|ات)$/, '']],
  he: [[/(?<=..)(יימ|ימ|יות|ות|יה|ית|ה|ת|י)$/, '']],
  hr: [[/(?<=...)(ovi|evi|[aeiou])$/, '']],
  ko: [[/(?<=.)들$/, '']],
  pl: [[/(?<=...)(owie|i?[aeiouy])$/, '']],
  sk: [[/(?<=...)(ovia|[aeiouy])$/, '']],
  sl: [[/(?<=...)[aeiou]$/, '']],
};

/** A shorter stem would join words that have nothing in common. */
const SHORTEST_STEM = 2;

/** The language of a BCP 47 tag. Without one, English rules apply. */
export function languageCodeOf(locale: string): string {
  return locale === 'und' ? 'en' : (locale.split('-')[0] as string);
}

export const stemmerOf = memo((locale): Stemmer => {
  const language = languageCodeOf(locale);
  const snowball = loadSnowball(language);
  const plurals = PLURALS[language] ?? [];
  return memo((word) => {
    if (word.length <= SHORTEST_STEM || /\p{N}/u.test(word)) return word;
    const rule = plurals.find(([ending]) => ending.test(word));
    const stem = fold(snowball(rule ? word.replace(...rule) : word));
    return stem.length < SHORTEST_STEM ? word : stem;
  });
});

/** By `require`, so that the projection stays synchronous and only the languages in use are loaded. */
function loadSnowball(language: string): Stemmer {
  const name = SNOWBALL[language];
  return name ? createRequire(import.meta.url)(`@orama/stemmers/${name}`).stemmer : (word) => word;
}
