import { isWithinEdits } from '../../text/edit-distance.ts';
import { fold, foldSpelled } from '../../text/fold.ts';
import type { Stemmer } from '../../text/stemmer.ts';
import { letterCount, type Token, tokensOf } from '../../text/tokens.ts';
import type { Json } from '../../tree/model/model.ts';
import type { FolderView } from '../../tree/model/responses.ts';
import type { PropertyRule, Rules } from '../document/property-rules.ts';
import { propertyTexts } from '../document/property-texts.ts';
import type { WordTest } from '../engine/condition.ts';
import type { Term } from '../matching/terms.ts';
import type { Highlights } from '../responses.ts';

type Span = [start: number, end: number];

const SPELLINGS = { text: fold, spelled: foldSpelled } as const;

/** Finds where the original texts have a query's terms, by the tests that found the hit. */
export class Highlighter {
  readonly #tests: readonly WordTest[];

  constructor(
    terms: readonly Term[],
    private readonly stem: Stemmer,
  ) {
    const tests = terms.flatMap(({ readings }) => readings.flatMap((reading) => reading.tests));
    this.#tests = [...new Map(tests.map((test) => [JSON.stringify(test), test])).values()];
  }

  /** Without `rules`, the properties are left out. */
  of(folder: FolderView, rules?: Rules): Highlights {
    if (this.#tests.length === 0) return {};
    const found: [string, Span[]][] = [
      ['title', this.#spans(folder.title)],
      ['titlePath', this.#inTitlePath(folder.titlePath)],
    ];
    for (const [key, value] of Object.entries(folder.properties)) {
      const rule = rules?.property(folder.type, key);
      if (!rule) break;
      if (!Array.isArray(value)) found.push([`properties.${key}`, this.#inProperty(value, rule)]);
      else
        for (const [at, item] of value.entries()) found.push([`properties.${key}.${at}`, this.#inProperty(item, rule)]);
    }
    return Object.fromEntries(found.filter(([, spans]) => spans.length > 0));
  }

  /** Title by title, so that no phrase reaches over a slash. */
  #inTitlePath(titlePath: string): Span[] {
    return [...titlePath.matchAll(/(?:\\.|[^/])+/gs)].flatMap(({ 0: title, index }) =>
      this.#spans(title).map(([start, end]): Span => [index + start, index + end]),
    );
  }

  #inProperty(value: Json, rule: PropertyRule): Span[] {
    if (typeof value !== 'string') return [];
    return propertyTexts(value, rule).flatMap(({ text, passage }) =>
      this.#spans(text).map(([start, end]): Span => [passage?.starts[start] ?? start, passage?.ends[end - 1] ?? end]),
    );
  }

  /** In order, and merged where they overlap or touch. */
  #spans(text: string): Span[] {
    const tokens = tokensOf(text);
    const spans: Span[] = [];
    for (const [index, token] of tokens.entries()) {
      for (const spelling of ['text', 'spelled'] as const) {
        for (const test of this.#tests) {
          if (test.op !== 'phrase' && spelling === 'spelled' && token.spelled === token.text) continue;
          const span = this.#match(test, text, tokens, index, spelling);
          if (span) spans.push(span);
        }
      }
    }
    const merged: Span[] = [];
    for (const span of spans.sort(([a], [b]) => a - b)) {
      const last = merged.at(-1);
      if (last && span[0] <= last[1]) last[1] = Math.max(last[1], span[1]);
      else merged.push(span);
    }
    return merged;
  }

  #match(
    test: WordTest,
    text: string,
    tokens: Token[],
    index: number,
    spelling: keyof typeof SPELLINGS,
  ): Span | undefined {
    const token = tokens[index] as Token;
    const { start, end, [spelling]: word } = token;
    switch (test.op) {
      case 'phrase': {
        const isHere = test.words.every((wanted, offset) => tokens[index + offset]?.[spelling] === wanted);
        return isHere ? [start, (tokens[index + test.words.length - 1] as Token).end] : undefined;
      }
      case 'stem':
        return word === test.text || this.stem(token.text) === test.text ? [start, end] : undefined;
      case 'typo':
        return isWithinEdits(test.text, word, test.edits) ? [start, end] : undefined;
      case 'part': {
        const at = test.place === 'end' ? word.length - test.text.length : word.indexOf(test.text);
        if (at < 0 || !word.startsWith(test.text, at) || (test.place === 'start' && at > 0)) return undefined;
        if (letterCount(word) < letterCount(test.text) + test.rest) return undefined;
        const [from, to] = unfolded(text.slice(start, end), [at, at + test.text.length], SPELLINGS[spelling]);
        return [start + from, start + to];
      }
    }
  }
}

/** The letters of a written word that give this span of its folded form. */
function unfolded(written: string, [start, end]: Span, folding: (word: string) => string): Span {
  let from = 0;
  // A letter goes with its marks, and a Korean syllable may be written as its sounds.
  for (const { 0: letter, index } of written.matchAll(/.[\p{M}\u1160-\u11ff]*/gu)) {
    const to = index + letter.length;
    const reached = folding(written.slice(0, to)).length;
    if (reached >= end) return [from, to];
    if (reached <= start) from = to;
  }
  return [from, written.length];
}
