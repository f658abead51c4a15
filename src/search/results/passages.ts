import { fold } from '../../text/fold.ts';
import { isWhole } from '../matching/expansion.ts';
import type { Matcher } from '../matching/matcher.ts';
import type { Term } from '../matching/terms.ts';
import type { Snippet } from '../responses.ts';
import { mergedSpans, type Span, spanOf } from './highlight.ts';

const SNIPPETS = 3;
/** A passage's length, and how much of it comes before the first match. */
const PASSAGE = { length: 200, lead: 50 };
/** A text is analysed in chunks, each of which repeats the end of the one before, so that no phrase is cut. */
const CHUNK = { length: 3000, overlap: 150 };
/** The chunks of one hit that are analysed once any has a match. */
const MOST_CHUNKS = 6;
const PROBE_LENGTH = 8;

interface Chunk {
  readonly source: number;
  readonly start: number;
  readonly text: string;
}

interface Passage {
  readonly chunk: Chunk;
  readonly span: Span;
  readonly highlights: readonly Span[];
  /** For each term that it has, what its best match there is worth. */
  readonly worths: ReadonlyMap<number, number>;
}

/** Finds the passages of long texts that show best why they match. */
export class Passages {
  /** For each term, texts of which a folded chunk most likely has one if it has the term. */
  readonly #probes: (readonly string[])[];

  constructor(
    private readonly terms: readonly Term[],
    private readonly matcher: Matcher,
  ) {
    this.#probes = terms.map(({ expansions, isStopWord }) => {
      const tests = isStopWord ? [] : expansions.flatMap((expansion) => expansion.tests);
      const words = tests.flatMap((test) =>
        'text' in test ? test.text : test.op === 'phrase' ? test.terms.join('') : test.terms,
      );
      const probes = [...new Set(words.map((word) => fold(word).slice(0, PROBE_LENGTH)))]
        .sort((a, b) => a.length - b.length)
        .slice(0, 200);
      return probes.filter((probe, at) => probes.findIndex((other) => probe.includes(other)) === at).slice(0, 16);
    });
  }

  /** In the order of the texts. With `isThorough`, chunks that look as if they had no match are analysed too. */
  of(texts: readonly string[], isThorough: boolean): Snippet[] {
    const chunks = texts.flatMap(chunksOf);
    const found: Passage[] = [];
    for (const [at, { chunk, promise }] of this.#byPromise(chunks).entries()) {
      const isEnough = found.length > 0 && (at >= MOST_CHUNKS || promise === 0);
      if (isEnough || (promise === 0 && !isThorough && at >= MOST_CHUNKS)) break;
      found.push(...this.#passagesIn(chunk));
    }
    return bestOf(found)
      .sort((a, b) => a.chunk.source - b.chunk.source || startOf(a) - startOf(b))
      .map(({ chunk, span: [start, end], highlights }) => ({
        text: chunk.text.slice(start, end),
        highlights: mergedSpans(highlights).map(([from, to]) => [from - start, to - start]),
      }));
  }

  /** Folding a chunk costs far less than analysing it. A term promises the more, the fewer chunks have it. */
  #byPromise(chunks: readonly Chunk[]): { chunk: Chunk; promise: number }[] {
    if (chunks.length <= MOST_CHUNKS) return chunks.map((chunk) => ({ chunk, promise: 1 }));
    const folded = chunks.map(({ text }) => fold(text));
    const ranked = chunks.map((chunk) => ({ chunk, promise: 0 }));
    for (const probes of this.#probes) {
      const having = ranked.filter((_, at) => probes.some((probe) => folded[at]?.includes(probe)));
      for (const each of having) each.promise += 1 / having.length;
    }
    return ranked.sort((a, b) => b.promise - a.promise);
  }

  #passagesIn(chunk: Chunk): Passage[] {
    const { text } = chunk;
    const tokens = this.matcher.analyzer.tokensOf(text);
    const matches = this.matcher
      .matchesIn(text, tokens)
      .filter(({ term }) => !this.terms[term]?.isStopWord)
      .map((match) => ({ ...match, span: spanOf(match, text, tokens) }))
      .sort((a, b) => a.span[0] - b.span[0]);
    const passages: Passage[] = [];
    for (const { span } of matches) {
      if (span[0] - PASSAGE.lead < (passages.at(-1)?.span[0] ?? -Infinity) + PASSAGE.lead) continue;
      const start = edgeNear(text, span[0] - PASSAGE.lead, span[0]);
      const end = edgeNear(text, Math.max(start + PASSAGE.length, span[1]), span[1]);
      const inside = matches.filter(({ span: [from, to] }) => from >= start && to <= end);
      const worths = new Map<number, number>();
      for (const { term, expansion } of inside)
        worths.set(term, Math.max(worths.get(term) ?? 0, isWhole(expansion) ? 1 : 0.5));
      passages.push({ chunk, span: [start, end], highlights: inside.map(({ span }) => span), worths });
    }
    return passages;
  }
}

function chunksOf(written: string, source: number): Chunk[] {
  const text = written.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const chunks: Chunk[] = [];
  for (let start = 0, end = 0; end < text.length; start = edgeNear(text, end - CHUNK.overlap, end)) {
    end = edgeNear(text, start + CHUNK.length, start + CHUNK.length - CHUNK.overlap);
    chunks.push({ source, start, text: text.slice(start, end) });
  }
  return chunks;
}

/** The edge of a word that is nearest to `at` on the way to `limit`; or else, as in Chinese, the character at `at`. */
function edgeNear(text: string, at: number, limit: number): number {
  if (at <= 0 || at >= text.length) return Math.min(Math.max(at, 0), text.length);
  const gap = at < limit ? text.slice(at - 1, limit).indexOf(' ') : text.slice(limit, at + 1).lastIndexOf(' ');
  if (gap >= 0) return Math.min(at, limit) + gap;
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

function startOf({ chunk, span }: Passage): number {
  return chunk.start + span[0];
}

/** Takes the best passage again and again. A term that is shown already counts for less. */
function bestOf(passages: readonly Passage[]): Passage[] {
  const chosen: Passage[] = [];
  const worthOf = ({ worths }: Passage): number =>
    [...worths].reduce(
      (sum, [term, worth]) => sum + (chosen.some((each) => each.worths.has(term)) ? worth / 4 : worth),
      0,
    );
  for (let left = passages; left.length > 0 && chosen.length < SNIPPETS; ) {
    const best = left.reduce((a, b) => (worthOf(b) > worthOf(a) ? b : a));
    chosen.push(best);
    left = left.filter(
      (each) =>
        each.chunk.source !== best.chunk.source ||
        each.chunk.start + each.span[1] <= startOf(best) ||
        best.chunk.start + best.span[1] <= startOf(each),
    );
  }
  return chosen;
}
