import { memo } from '../memo.ts';
import { APOSTROPHE, type Token, tokensOf } from '../tokens.ts';
import { isSameNoun } from './inflection.ts';
import { languageCodeOf, type Stemmer, stemmerOf } from './stemmer.ts';
import { stopWordsOf } from './stop-words.ts';

const among = (codes: string): Set<string> => new Set(codes.split(' '));

const HEAD_FIRST = among('ar ca es fa fr ga gl he id it km lo ms pl pt ro sw th tl vi');
const POSTPOSITIONS = among('bn et eu fi hi hu ja ko ta tr ur zh');
const COMPOUNDING = among('af da de et fi hu is ko nb nl nn no sv');
/** Where a consonant alone can be a preposition. Elsewhere it is a size, a grade, or an article before an apostrophe. */
const SLAVIC = among('bg cs hr pl ru sk sl uk');

const ELIDES = new RegExp(`^${APOSTROPHE}`);

/** What search knows of one language's grammar. Words are folded. */
export class Language {
  readonly stem: Stemmer;
  /** The noun comes before what describes it, as in `rideau de douche`. */
  readonly isHeadFirst: boolean;
  /** A noun stays last even after a particle, so none ends the main part of a phrase. */
  readonly hasPostpositions: boolean;
  /** Nouns are joined into one word, as in `Gartenstuhl`. */
  readonly joinsCompounds: boolean;
  readonly #conjunctions: ReadonlySet<string>;

  constructor(readonly code: string) {
    this.stem = stemmerOf(code);
    this.isHeadFirst = HEAD_FIRST.has(code);
    this.hasPostpositions = POSTPOSITIONS.has(code);
    this.joinsCompounds = COMPOUNDING.has(code);
    const lists = (['conjunction', 'disjunction'] as const).map((type) => new Intl.ListFormat([code, 'en'], { type }));
    const words = lists.flatMap((list) => tokensOf(list.format(['1', '2'])).filter(({ kind }) => kind === 'letters'));
    this.#conjunctions = new Set(words.map(({ text }) => text));
  }

  /** Whether two words are one noun, in either number. */
  isSameNoun(a: string, b: string): boolean {
    return isSameNoun(this.code, a, b) && this.stem(a) === this.stem(b);
  }

  /** Whether the word is the language's "and" or "or". */
  isConjunction({ text, accented }: Token): boolean {
    return this.#conjunctions.has(accented ?? text);
  }

  /** Whether a token of `text` is an article, a preposition or a conjunction there. `e` in `e-bike` is none. */
  isStopWord(text: string, token: Token): boolean {
    if (token.kind !== 'letters') return false;
    if (!this.isConjunction(token) && !stopWordsOf(this.code).has(token.accented ?? token.text)) return false;
    const after = text.charAt(token.end);
    if (/[-+#\d]/.test(after) || /[-\d]/.test(text.charAt(token.start - 1))) return false;
    if (token.text.length > 1 || ELIDES.test(after)) return true;
    return /\s/.test(after) && (SLAVIC.has(this.code) || !/[b-df-hj-np-tv-xz]/.test(token.text));
  }
}

const byCode = memo((code) => new Language(code));

export function languageOf(locale: string): Language {
  return byCode(languageCodeOf(locale));
}
