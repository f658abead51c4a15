import { conjunctsOf } from '../../text/language/noun-phrase.ts';
import type { Token } from '../../text/tokens.ts';
import type { Analyzer } from '../document/analyzer.ts';
import { type Match, Matcher } from '../matching/matcher.ts';
import type { Role } from './best-terms.ts';
import type { WeightedTerm } from './weights.ts';

const P = (k: string, d: number): number => Number(process.env[k] ?? d);
/** What a name gains for the query's words that it has: in any case, and times the share of it that they cover. */
const GAINS = { words: P('W', 0.5), coverage: P('C', 1), neighbours: P('N', 0.25) };
/** What a word gains when it is also the head of the name, by its role in the query. */
const HEAD: Record<Role, number> = { head: P('H', 1), modifier: P('M', 0.5), aside: P('A', 0.25) };
/** The letters that inflection may add to a word. */
const ENDING = 2;
const ALIAS = 0.95;
/** A word of a name after a preposition or in brackets counts for this much of one in its main part. */
const ASIDE = P('S', 0.5);
/** The aliases of one folder are read up to this many characters. */
const MAX_ALIAS_TEXT = 32_000;

/**
 * Judges how well a folder's best name fits the query, which an engine cannot: it sees which words a folder has, but
 * not how much of one name they cover, nor whether they are its head.
 */
export class Reranker {
  readonly #matcher: Matcher;

  constructor(
    private readonly terms: readonly WeightedTerm[],
    private readonly analyzer: Analyzer,
  ) {
    this.#matcher = new Matcher(terms, analyzer);
  }

  /** The gain of a folder with this title and these aliases, in shares of the query's weight. */
  gainOf([title = '', ...aliases]: readonly string[]): number {
    let best = this.#gainOfName(title);
    let length = 0;
    for (const alias of aliases) {
      length += alias.length;
      if (length > MAX_ALIAS_TEXT) break;
      best = Math.max(best, ALIAS * this.#gainOfName(alias));
    }
    return best;
  }

  /** The query's terms that one of these names has. */
  termsIn(name: string): WeightedTerm[] {
    return this.#matcher
      .matchesIn(name, this.analyzer.tokensOf(name))
      .map(({ term }) => this.terms[term] as WeightedTerm);
  }

  #gainOfName(name: string): number {
    const tokens = this.analyzer.tokensOf(name);
    const matches = this.#matcher.matchesIn(name, tokens);
    if (matches.length === 0) return 0;
    const { language } = this.analyzer;
    const conjuncts = conjunctsOf(name, tokens, language);
    // A compound is named by its end.
    const isHead = ({ first, last, expansion: { part = '' } }: Match): boolean => {
      const word = (tokens[last] as Token).text;
      const endsWord = !word.includes(part) || word.lastIndexOf(part) + part.length + ENDING >= word.length;
      return (endsWord || !language.joinsCompounds) && conjuncts.some(({ head = -1 }) => first <= head && head <= last);
    };

    const [worths, heads] = [this.terms.map(() => 0), this.terms.map(() => 0)];
    for (const match of matches) {
      const { weight, role } = this.terms[match.term] as WeightedTerm;
      const worth = weight * (match.expansion.quality ?? 0);
      worths[match.term] = Math.max(worths[match.term] ?? 0, worth);
      if (isHead(match)) heads[match.term] = Math.max(heads[match.term] ?? 0, worth * HEAD[role]);
    }
    const covered = this.#covered(matches, tokens);
    const main = new Set(conjuncts.flatMap(({ words }) => words));
    const shareOf = (indices: readonly number[]): number => {
      const counted = indices.filter((at) => !language.isStopWord(name, tokens[at] as Token));
      const weightOf = (at: number): number => (main.has(at) ? 1 : ASIDE);
      return sumOf(counted.map((at) => weightOf(at) * (covered[at] ?? 0))) / (sumOf(counted.map(weightOf)) || 1);
    };
    const whole = shareOf([...tokens.keys()]);
    // A title that lists several things is covered well by one of them.
    const listed = Math.max(whole, ...conjuncts.map(({ words, head }) => (head === undefined ? 0 : shareOf(words))));
    const coverage = (whole + listed) / 2;
    return (
      sumOf(worths) * (GAINS.words + GAINS.coverage * coverage) +
      sumOf(heads) +
      GAINS.neighbours * this.#neighbours(matches, worths)
    );
  }

  /** For each token, the share of it that the query's words account for. */
  #covered(matches: readonly Match[], tokens: readonly Token[]): number[] {
    const shares = tokens.map(() => new Map<number, number>());
    for (const { term, expansion, first, last } of matches) {
      const { part, type } = expansion;
      const share =
        part && first === last ? part.length / (tokens[first] as Token).text.length : type === 'exact' ? 1 : 0.9;
      for (const byTerm of shares.slice(first, last + 1))
        byTerm.set(
          term,
          Math.max(byTerm.get(term) ?? 0, share * (this.terms[term]?.isKnown || type === 'shared' ? 1 : 0.5)),
        );
    }
    return shares.map((byTerm) => Math.min(sumOf([...byTerm.values()]), 1));
  }

  /** The worth of the words that follow each other in the name as they do in the query. */
  #neighbours(matches: readonly Match[], worths: readonly number[]): number {
    const ends = new Set(matches.map(({ term, last }) => `${term} ${last}`));
    const seconds = new Set(
      matches.filter(({ term, first }) => ends.has(`${term - 1} ${first - 1}`)).map(({ term }) => term),
    );
    return sumOf([...seconds].map((term) => (worths[term] ?? 0) + (worths[term - 1] ?? 0)));
  }
}

function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}
