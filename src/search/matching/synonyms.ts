import type { Point } from '../../dimensions/space.ts';
import type { TreeSettings } from '../../schema/settings.ts';
import type { Word } from '../../text/tokens.ts';
import { derived } from '../document/analysis.ts';
import type { Analyzer } from '../document/analyzer.ts';
import { wordsKey } from '../document/title-keys.ts';
import type { WordTest } from '../engine/condition.ts';
import { oneOf, phraseTests } from './expansion.ts';
import type { Lexicon } from './lexicon.ts';
import type { Piece } from './pieces.ts';

type Expression = readonly Word[];

/** A point's groups of expressions that mean the same. They apply to queries, so a change needs no rebuild. */
export class Synonyms {
  readonly #byKey = new Map<string, Expression[]>();
  #longest = 0;

  /** A point without a language takes the groups of all languages. */
  constructor(
    settings: TreeSettings,
    { dim, locale }: Point,
    private readonly analyzer: Analyzer,
  ) {
    const names = [dim.language, locale, locale.split('-')[0]];
    const groups = Object.entries(settings.search.synonyms ?? {}).flatMap(([language, groups]) =>
      locale === 'und' || names.includes(language) ? groups : [],
    );
    for (const group of groups) {
      const expressions = group.map((text) => analyzer.tokensOf(text)).filter((words) => words.length > 0);
      for (const words of expressions) {
        const key = this.#keyOf(words);
        this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), ...expressions.filter((other) => other !== words)]);
        this.#longest = Math.max(this.#longest, words.length);
      }
    }
  }

  /** For each piece of a query, what may stand for it, or for an expression that it is a part of. */
  of(pieces: readonly Piece[], lexicon: Lexicon): WordTest[][] {
    const found = pieces.map(({ kind, tokens }) => (kind === 'run' ? this.#withinRun(tokens) : []));
    for (let start = 0; start < pieces.length; start++) {
      for (
        let end = start;
        end < Math.min(start + this.#longest, pieces.length) && pieces[end]?.kind !== 'phrase';
        end++
      ) {
        const others = this.#byKey.get(this.#keyOf(pieces.slice(start, end + 1).flatMap(({ tokens }) => tokens))) ?? [];
        const tests = others.flatMap((expression) => this.#testsOf(expression, lexicon));
        for (const list of found.slice(start, end + 1)) list.push(...tests);
      }
    }
    return found;
  }

  /** A run has no spaces to tell its words apart, so any part of it may be replaced. */
  #withinRun(run: Expression): WordTest[] {
    const tests: WordTest[] = [];
    for (let start = 0; start < run.length; start++) {
      for (let length = 1; length <= Math.min(this.#longest, run.length - start) && length < run.length; length++) {
        const others = this.#byKey.get(this.#keyOf(run.slice(start, start + length))) ?? [];
        tests.push(...others.flatMap((other) => phraseTests(run.toSpliced(start, length, ...other))));
      }
    }
    return tests;
  }

  #keyOf(words: Expression): string {
    return wordsKey(words, ({ text }) => this.analyzer.language.stem(text));
  }

  /** In either number. Of several words, the one at the end changes, and in some languages the first as well. */
  #testsOf(words: Expression, lexicon: Lexicon): WordTest[] {
    const [only] = words;
    if (words.length === 1 && only?.kind === 'letters') {
      const stems = this.analyzer.stemsOf(only.text).flatMap((stem) => [stem, derived('stem', stem)]);
      const compounds = this.analyzer.language.joinsCompounds ? lexicon.endingIn(only.text).compounds : [];
      return oneOf([only.text, ...stems, ...compounds]);
    }
    const inflected = (expression: Expression, at: number): Expression[] => {
      const word = expression.at(at) as Word;
      const forms = word.kind === 'letters' ? lexicon.formsOf(word.text).slice(1) : [];
      return [expression, ...forms.map((text) => expression.with(at, { ...word, text, spelled: text }))];
    };
    const firsts = this.analyzer.language.isHeadFirst ? inflected(words, 0) : [words];
    return firsts.flatMap((expression) => inflected(expression, -1)).flatMap((expression) => phraseTests(expression));
  }
}
