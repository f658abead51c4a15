import { conjunctsOf, excludedIn } from '../../text/language/noun-phrase.ts';
import { splitTitles } from '../../text/title-path.ts';
import type { Token } from '../../text/tokens.ts';
import type { Analyzer } from '../document/analyzer.ts';
import type { FoundHit, Names } from '../engine/searcher.ts';
import { type Match, Matcher } from '../matching/matcher.ts';
import { TIER } from '../matching/ranking.ts';
import type { Reranked } from '../query-plan.ts';
import { FULL_SCORE } from './best-clauses.ts';
import type { Role } from './best-terms.ts';
import type { WeightedTerm } from './weights.ts';

/** What the query's words gain: for being in one name, times the share of it that they cover, in the ancestors too, in titles nearby, and for being all of the name. */
const GAINS = { name: 0.5, coverage: 1, ancestors: 0.3, nearby: 0.5, same: 1 };
/** What a word gains for being the head of the name, by its role in the query. */
const HEAD: Record<Role, number> = { head: 0.5, modifier: 0.25, aside: 0.1, excluded: 0 };
/** A query that says more than a folder's name is about something below it. The other hits gain this share. */
const SPECIFIC = 0.15;
/** The share of a query from which its head says what is wanted. A common one, such as "services", has less. */
const TELLING_HEAD = 0.4;
const ALIAS = 0.95;
/** A word of a name after a preposition or in brackets counts for this much of one in its main part. */
const ASIDE = 0.5;
/** The letters that inflection may add to a word. */
const ENDING = 2;
/** The aliases of one folder are read up to this many characters. */
const MAX_ALIAS_TEXT = 32_000;

/** How one title or alias fits the query. */
interface Fit {
  /** For each term, its weight times the quality of its best match. */
  readonly worths: readonly number[];
  readonly gain: number;
  /** The term that is the head of both the query and the name, if it carries much of the query. */
  readonly thing?: number;
}

/**
 * Judges how well each of the best hits fits the query, which an engine cannot: it sees which words a folder has, but
 * not how much of one name they cover, nor whether they are its head.
 */
export class Reranker {
  readonly #matcher: Matcher;
  /** Every word of the query matches something. */
  readonly #isComplete: boolean;
  readonly #fits = new Map<string, Fit>();

  constructor(
    private readonly terms: readonly WeightedTerm[],
    private readonly analyzer: Analyzer,
  ) {
    this.#matcher = new Matcher(terms, analyzer);
    this.#isComplete = sumOf(terms.map(({ weight }) => weight)) > 0.999;
  }

  /**
   * Reranks those of the best hits that reach `minScore`. Scores only rise. Ties go to the shallower folder, then to the
   * older one: the title's length has had its say.
   */
  rerank(hits: readonly FoundHit[], minScore: number): Reranked['hits'] {
    const below = this.#worthsBelow(hits);
    return hits
      .filter(({ score }) => score >= minScore)
      .map((hit) => {
        const names = hit.names as Names;
        const fit = this.#bestFit(names);
        const gain = FULL_SCORE * (fit.gain + this.#gainOfPlace(names.titlePath, fit, below));
        const saysMore = fit.worths.includes(0) || !this.#isComplete;
        const isGeneral = below.has(names.titlePath) && saysMore && fit.thing === undefined;
        const rise = Math.round(gain + (isGeneral ? 0 : SPECIFIC * (gain + (hit.score % TIER))));
        const [, order = 0, id = ''] = hit.sortValues;
        return {
          ...hit,
          gain: rise,
          score: hit.score + rise,
          sortValues: [hit.score + rise, Number(order) % 1000, id],
        };
      });
  }

  /** For the title path of each ancestor of a hit: each term's best worth in the titles of the hits below it. */
  #worthsBelow(hits: readonly FoundHit[]): Map<string, readonly number[]> {
    const below = new Map<string, readonly number[]>();
    for (const { title, titlePath } of hits.map(({ names }) => names as Names)) {
      const { worths } = this.#fitOf(title);
      for (const path of ancestorPaths(titlePath)) {
        below.set(
          path,
          worths.map((worth, term) => Math.max(worth, below.get(path)?.[term] ?? 0)),
        );
      }
    }
    return below;
  }

  /**
   * What a folder gains by its place: for the words that its ancestors have, and for those that it lacks but that titles
   * near it have. `dog beds` prefers the beds that stand beside Dog Supplies.
   */
  #gainOfPlace(titlePath: string, { worths, thing }: Fit, below: ReadonlyMap<string, readonly number[]>): number {
    const above = splitTitles(titlePath)
      .slice(0, -1)
      .map((title) => this.#fitOf(title).worths);
    const paths = ancestorPaths(titlePath);
    const gains = worths.map((worth, term) => {
      const inAncestors = Math.max(0, ...above.map((each) => each[term] ?? 0));
      // A kind of the thing is no better than the thing.
      if (worth > 0 || inAncestors > 0) return term === thing ? 0 : GAINS.ancestors * inAncestors;
      return (
        GAINS.nearby *
        Math.max(0, ...paths.map((path, at) => ((below.get(path)?.[term] ?? 0) * (at + 1)) / (paths.length + 1)))
      );
    });
    return sumOf(gains);
  }

  /** The query's terms that a title has. */
  termsIn(title: string): WeightedTerm[] {
    const { worths } = this.#fitOf(title);
    return this.terms.filter((_, term) => worths[term] !== 0);
  }

  #bestFit({ title, aliases = [] }: Names): Fit {
    let best = this.#fitOf(title);
    let length = 0;
    for (const alias of aliases) {
      length += alias.length;
      if (length > MAX_ALIAS_TEXT) break;
      const fit = this.#newFit(alias);
      if (ALIAS * fit.gain > best.gain) best = { ...fit, gain: ALIAS * fit.gain };
    }
    return best;
  }

  #fitOf(title: string): Fit {
    const fit = this.#fits.get(title) ?? this.#newFit(title);
    this.#fits.set(title, fit);
    return fit;
  }

  #newFit(name: string): Fit {
    const { language } = this.analyzer;
    const worths = this.terms.map(() => 0);
    const tokens = this.analyzer.tokensOf(name);
    const found = this.#matcher.matchesIn(name, tokens);
    if (found.length === 0) return { worths, gain: 0 };
    // `Dairy (except Frozen)` is not about frozen things.
    const excluded = excludedIn(name, tokens, language);
    const matches = found.filter(({ term, first }) => excluded.has(first) === (this.terms[term]?.role === 'excluded'));
    const conjuncts = conjunctsOf(name, tokens, language);
    let head = 0;
    let thing: number | undefined;
    for (const match of matches) {
      const { weight, role } = this.terms[match.term] as WeightedTerm;
      const worth = weight * (match.expansion.quality ?? 0);
      worths[match.term] = Math.max(worths[match.term] ?? 0, worth);
      const isAtHead = conjuncts.some(({ head = -1 }) => match.first <= head && head <= match.last);
      if (!isAtHead || !namesSameThing(match, tokens)) continue;
      head = Math.max(head, worth * HEAD[role]);
      if (role === 'head' && worth >= TELLING_HEAD) thing = match.term;
    }

    const covered = this.#covered(matches, tokens);
    const main = new Set(conjuncts.flatMap(({ words }) => words));
    const counted = [...tokens.keys()].filter(
      (at) => !excluded.has(at) && !language.isStopWord(name, tokens[at] as Token),
    );
    const weightOf = (at: number): number => (main.has(at) ? 1 : ASIDE);
    const whole = sumOf(counted.map((at) => weightOf(at) * (covered[at] ?? 0))) / (sumOf(counted.map(weightOf)) || 1);
    // The name is the query, but for a typo or an unfinished word.
    const isSame =
      whole > 0.75 &&
      covered.every((share, at) => share > 0 || !main.has(at)) &&
      !worths.includes(0) &&
      this.#isComplete &&
      this.terms.some(({ isKnown }) => !isKnown);
    const gain = sumOf(worths) * (GAINS.name + GAINS.coverage * whole) + head;
    return { worths, thing, gain: gain + (isSame ? GAINS.same * whole : 0) };
  }

  /** For each token, the share of it that the query's words account for. */
  #covered(matches: readonly Match[], tokens: readonly Token[]): number[] {
    const shares = tokens.map(() => new Map<number, number>());
    for (const { term, expansion, first, last } of matches) {
      const { part, type } = expansion;
      const ofWord =
        part && first === last ? part.length / (tokens[first] as Token).text.length : type === 'exact' ? 1 : 0.9;
      // Both halves of an unknown word have the same match, unless it is a shared part.
      const share = this.terms[term]?.isKnown || type === 'shared' ? ofWord : ofWord / 2;
      for (const byTerm of shares.slice(first, last + 1)) byTerm.set(term, Math.max(byTerm.get(term) ?? 0, share));
    }
    return shares.map((byTerm) => Math.min(sumOf([...byTerm.values()]), 1));
  }
}

/** `Bedding` is no bed, and a compound is named by its end: `Helmtasche` is no helmet. */
function namesSameThing({ last, expansion: { type, part = '' } }: Match, tokens: readonly Token[]): boolean {
  const { text } = tokens[last] as Token;
  const endsWord = !text.includes(part) || text.lastIndexOf(part) + part.length + ENDING >= text.length;
  return endsWord && type !== 'form' && type !== 'relative';
}

function ancestorPaths(titlePath: string): string[] {
  return [...titlePath.matchAll(/\\.|\//gs)].flatMap(({ 0: found, index }) =>
    found === '/' && index > 0 ? titlePath.slice(0, index) : [],
  );
}

function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}
