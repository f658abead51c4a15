import type { Token } from '../../text/tokens.ts';
import { deriveTerms, positionedTerms, type Spelling } from '../document/analysis.ts';
import type { Analyzer } from '../document/analyzer.ts';
import type { WordTest } from '../engine/condition.ts';
import type { Expansion } from './expansion.ts';
import type { Term } from './terms.ts';

interface Source {
  /** The index of the term. */
  readonly term: number;
  readonly expansion: Expansion;
}

/** Where a text has a term of the query: the indices of the first and the last token. */
export interface Match extends Source {
  readonly first: number;
  readonly last: number;
  readonly spelling: Spelling;
}

/** Finds a query's terms in a text, by the tests that the engine was given. Highlights and reranking both use it. */
export class Matcher {
  readonly #byTerm = new Map<string, Source[]>();
  readonly #others: (readonly [Exclude<WordTest, { op: 'oneOf' }>, Source])[] = [];

  constructor(
    terms: readonly Term[],
    readonly analyzer: Analyzer,
  ) {
    for (const [term, { expansions }] of terms.entries()) {
      for (const expansion of expansions) {
        const source = { term, expansion };
        for (const test of expansion.tests) {
          if (test.op !== 'oneOf') this.#others.push([test, source]);
          else for (const text of test.terms) this.#byTerm.get(text)?.push(source) ?? this.#byTerm.set(text, [source]);
        }
      }
    }
  }

  matchesIn(text: string, tokens: readonly Token[]): Match[] {
    const matches: Match[] = [];
    const add = (source: Source, first: number, last: number, spelling: Spelling, wanted = ''): void => {
      // A term at a character is a pair, and so covers the next token too.
      const isPair = tokens[last]?.kind === 'unspaced' && wanted.length > (tokens[last] as Token).text.length;
      matches.push({ term: source.term, expansion: source.expansion, first, last: isPair ? last + 1 : last, spelling });
    };
    const tryTerm = (term: string, first: number, last: number, spelling: Spelling = 'text'): void => {
      for (const source of this.#byTerm.get(term) ?? []) add(source, first, last, spelling, term);
      for (const [test, source] of this.#others) {
        if (test.op === 'phrase') continue;
        if (test.op === 'prefix' ? term.startsWith(test.text) : term.includes(test.text))
          add(source, first, last, spelling, test.text);
      }
    };
    const isSpelledOut = tokens.some((token) => token.spelled !== token.text);
    for (const spelling of isSpelledOut ? (['text', 'spelled'] as const) : (['text'] as const)) {
      const terms = positionedTerms(tokens, spelling);
      for (const [at, term] of terms.entries()) tryTerm(term, at, at, spelling);
      for (const [test, source] of this.#others) {
        if (test.op !== 'phrase') continue;
        const end = test.terms.length - 1;
        for (let at = terms.indexOf(test.terms[0] ?? ''); at >= 0; at = terms.indexOf(test.terms[0] ?? '', at + 1)) {
          const isHere = (wanted: string, offset: number): boolean =>
            test.isOpen && offset === end ? !!terms[at + offset]?.startsWith(wanted) : terms[at + offset] === wanted;
          if (test.terms.every(isHere)) add(source, at, at + end, spelling, test.terms[end]);
        }
      }
    }
    deriveTerms(text, tokens, this.analyzer.languages, tryTerm);
    return matches;
  }
}
