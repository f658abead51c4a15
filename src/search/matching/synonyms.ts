import type { Point } from '../../dimensions/space.ts';
import type { TreeSettings } from '../../schema/settings.ts';
import type { Stemmer } from '../../text/stemmer.ts';
import { type Word, wordsOf } from '../../text/tokens.ts';
import { keyOf } from '../document/analysis.ts';
import type { WordTest } from '../engine/condition.ts';

/** A point's groups of expressions that mean the same. They apply to queries, so a change needs no rebuild. */
export class Synonyms {
  readonly #byKey = new Map<string, WordTest[]>();
  #longest = 0;

  /** A point without a language takes the groups of all languages. */
  constructor(
    settings: TreeSettings,
    { dim, locale }: Point,
    private readonly stem: Stemmer,
  ) {
    const names = [dim.language, locale, locale.split('-')[0]];
    const groups = Object.entries(settings.search.synonyms ?? {}).flatMap(([language, groups]) =>
      locale === 'und' || names.includes(language) ? groups : [],
    );
    for (const group of groups) {
      const expressions = group.map(wordsOf).filter((words) => words.length > 0);
      for (const words of expressions) {
        const tests = expressions.filter((other) => other !== words).map((other) => this.#testOf(other));
        const key = this.#keyOf(words);
        this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), ...tests]);
        this.#longest = Math.max(this.#longest, words.length);
      }
    }
  }

  /** For each piece of a query, what may stand for it, or for an expression that it is a part of. */
  of(pieces: readonly (readonly Word[])[]): WordTest[][] {
    const found = pieces.map((): WordTest[] => []);
    for (let start = 0; start < pieces.length; start++) {
      for (let end = start; end < start + this.#longest && pieces[end]?.length; end++) {
        const tests = this.#byKey.get(this.#keyOf(pieces.slice(start, end + 1).flat())) ?? [];
        for (const list of found.slice(start, end + 1)) list.push(...tests);
      }
    }
    return found;
  }

  #keyOf(words: readonly Word[]): string {
    return keyOf(words, ({ text }) => this.stem(text));
  }

  #testOf(words: readonly Word[]): WordTest {
    const texts = words.map(({ text }) => text);
    return texts.length === 1 ? { op: 'stem', text: this.stem(texts.join('')) } : { op: 'phrase', words: texts };
  }
}
