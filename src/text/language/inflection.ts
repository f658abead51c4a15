/** The endings in which a singular and its plural differ, as `singular/plural`, after all that they have in common. */
const ENDINGS: Record<string, RegExp> = {
  de: /^(\/(e|en|er|n|s|es|se|nen|ien)|(um|a|us|o)\/en|um\/a)$/,
  en: /^(\/([sz]?es|s|rens?)|y\/ies|fe?\/ves|an\/ens?|ouse\/ice|oot\/eet|ooth\/eeth|oose\/eese|rson\/ople)$/,
  es: /^(\/e?s|z\/ces)$/,
  fr: /^(\/[sx]|i?l\/ux)$/,
  it: /^(\/i|[aeo]\/h?[ei]|o\/|ia\/e)$/,
  pt: /^(\/e?s|o\/es|ao\/oes|l\/i?s|m\/ns)$/,
};

/** In the other languages, inflection is what changes no more than a word's last letters. */
const SHORT_ENDINGS = /^.{0,3}\/.{0,4}$/u;

/** Whether two words with one stem are the same noun, as `organ` and `organs` are, and `organic` is not. */
export function isSameNoun(language: string, a: string, b: string): boolean {
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  const [left, right] = [a.slice(shared), b.slice(shared)];
  const endings = ENDINGS[language] ?? SHORT_ENDINGS;
  return a === b || endings.test(`${left}/${right}`) || endings.test(`${right}/${left}`);
}

/** The articles, prepositions and conjunctions that Arabic and Hebrew write as the start of the next word. */
const PROCLITICS = /^(?:[وف]?(?:[بك]?ال|لل|[بل])|و|ו?(?:כש|מה|שב|שה|[בכלמשה])|ו)$/;

export function isProclitic(start: string): boolean {
  return PROCLITICS.test(start);
}

/** A word without each run of proclitics that it may start with. */
export function withoutProclitics(word: string): string[] {
  const rests = [1, 2, 3, 4].filter((length) => isProclitic(word.slice(0, length))).map((length) => word.slice(length));
  return rests.filter((rest) => rest.length >= 3);
}
