import { withoutSpelledOut } from '../../text/fold.ts';
import { isProclitic, withoutProclitics } from '../../text/language/inflection.ts';
import { memo } from '../../text/memo.ts';
import type { Word } from '../../text/tokens.ts';
import type { Analyzer } from '../document/analyzer.ts';
import type { Vocabulary } from '../vocabulary/vocabulary.ts';

/** The languages whose keyboards people replace with `ae`, `oe`, `ue` and `aa`. */
const SPELLS_OUT = /^(da|de|et|fi|nb|nn|no|sv|tr)$/;
const IRREGULAR = 'man men mens|mouse mice|foot feet|tooth teeth|goose geese'
  .split('|')
  .map((forms) => forms.split(' '));

/** No ending that tells singular from plural is longer. */
const LONGEST_ENDING = 4;
/** A shorter start is too often a word by chance to make a compound. */
const SHORTEST_MODIFIER = 3;
const MAX_SPLITS = 4;
const LONGEST_SPLIT = 40;

/** Finds the indexed words that a typed word may stand for, by the grammar of a point's languages. It serves one query. */
export class Lexicon {
  constructor(
    readonly analyzer: Analyzer,
    readonly vocabulary: Vocabulary,
  ) {}

  /** What a typed word may be at heart: without umlauts spelled out, and without an article or a preposition in front. */
  basesOf({ text }: Word): string[] {
    const isSpelledOut = this.analyzer.languages.some(({ code }) => SPELLS_OUT.test(code)) && text.length > 3;
    const plain = isSpelledOut ? [withoutSpelledOut(text)] : [];
    return [...new Set([text, ...plain, ...withoutProclitics(text)])];
  }

  /** The word, and the indexed words that are the same noun in the other number. */
  readonly formsOf = memo((word) => this.#formsOf(word));

  #formsOf(word: string): string[] {
    const start = word.slice(0, Math.max(2, word.length - LONGEST_ENDING));
    const candidates = [
      ...this.vocabulary.startingWith(start),
      ...(IRREGULAR.find((forms) => forms.includes(word)) ?? []),
    ];
    return [...new Set([word, ...candidates.filter((other) => this.isSameNoun(word, other))])];
  }

  isSameNoun(a: string, b: string): boolean {
    return (
      Math.abs(a.length - b.length) <= LONGEST_ENDING && this.analyzer.languages.some((each) => each.isSameNoun(a, b))
    );
  }

  /** The indexed words that end in a form of the word: after proclitics, or as the last part of a compound. */
  readonly endingIn = memo((word) => this.#endingIn(word));

  #endingIn(word: string): { prefixed: string[]; compounds: string[] } {
    const found = { prefixed: [] as string[], compounds: [] as string[] };
    const probe = word.slice(0, Math.max(2, word.length - LONGEST_ENDING));
    for (const other of word.length > 1 ? this.vocabulary.containing(probe) : []) {
      for (let at = other.indexOf(probe, 1); at > 0; at = other.indexOf(probe, at + 1)) {
        if (!this.isSameNoun(word, other.slice(at))) continue;
        if (isProclitic(other.slice(0, at))) found.prefixed.push(other);
        else if (at >= SHORTEST_MODIFIER && word.length >= 3 && other.length - at >= 3) found.compounds.push(other);
      }
    }
    return found;
  }

  /** The ways to write a word as two or three indexed ones. With `isOpen`, the last may be unfinished. */
  splitsOf(word: string, isOpen = false, parts = 3): string[][] {
    const splits: string[][] = [];
    for (let at = word.length > LONGEST_SPLIT ? 0 : word.length - 1; at > 0; at--) {
      const [first, rest] = [word.slice(0, at), word.slice(at)];
      if (!this.vocabulary.has(first)) continue;
      const ends = isOpen
        ? this.vocabulary
            .startingWith(rest)
            .slice(0, 1)
            .map(() => rest)
        : this.formsOf(rest);
      for (const end of ends) if (isOpen || this.vocabulary.has(end)) splits.push([first, end]);
      if (parts > 2) for (const split of this.splitsOf(rest, isOpen, parts - 1)) splits.push([first, ...split]);
    }
    return splits.sort((a, b) => a.length - b.length).slice(0, MAX_SPLITS);
  }
}
