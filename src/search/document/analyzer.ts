import type { Point, Space, VariantKey } from '../../dimensions/space.ts';
import { simplified } from '../../text/language/chinese.ts';
import { type Language, languageOf } from '../../text/language/language.ts';
import { memo } from '../../text/memo.ts';
import { type Token, tokensOf } from '../../text/tokens.ts';
import { fieldText } from './analysis.ts';

/** The keywords that are remembered for one language at one point. */
const KEYWORDS = 500;

/** Splits text as one point's index does, and knows the languages that are read there. */
export class Analyzer {
  /** The point's own. */
  readonly language: Language;
  /** The point's own language, then those that it falls back to. */
  readonly languages: readonly Language[];
  readonly #keywordTexts = new Map<Language, (keyword: string) => string>();

  constructor(
    point: Point,
    private readonly space: Space,
  ) {
    this.language = languageOf(point.locale);
    this.languages = [...new Set(point.chain.map((key) => this.languageOf(key)))];
  }

  /** A variant without a language is read in the point's. */
  languageOf(key: VariantKey): Language {
    const locale = this.space.byKey(key)?.locale ?? 'und';
    return locale === 'und' ? this.language : languageOf(locale);
  }

  /** Traditional Chinese becomes simplified, except in Japanese, where 機 and 机 are different words. */
  tokensOf(text: string): Token[] {
    const tokens = tokensOf(text);
    if (this.language.code === 'ja' || !tokens.some(({ kind }) => kind === 'unspaced')) return tokens;
    return tokens.map((token) => {
      const plain = token.kind === 'unspaced' ? simplified(token.text) : token.text;
      return plain === token.text ? token : { ...token, text: plain, spelled: plain };
    });
  }

  /** `fieldText` for a value that repeats from item to item, as colours and brands do. */
  keywordText(text: string, language: Language): string {
    let known = this.#keywordTexts.get(language);
    if (!known) {
      known = memo((keyword) => fieldText(keyword, this.tokensOf(keyword), language), KEYWORDS);
      this.#keywordTexts.set(language, known);
    }
    return known(text);
  }

  /** A word's stem in each of the languages. */
  stemsOf(word: string): string[] {
    return [...new Set(this.languages.map(({ stem }) => stem(word)))];
  }
}

const analyzers = new WeakMap<Point, Analyzer>();

export function analyzerOf(point: Point, space: Space): Analyzer {
  const analyzer = analyzers.get(point) ?? new Analyzer(point, space);
  analyzers.set(point, analyzer);
  return analyzer;
}
