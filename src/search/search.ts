import { FoldexError } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { DimInput } from '../tree/model/requests.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import { awaitIndex, indexBehind } from './consistency/await-index.ts';
import { indexStateWakeup } from './consistency/index-state.ts';
import { type SearchContext, searchContextOf } from './consistency/search-context.ts';
import { UnindexedMoves } from './consistency/unindexed-moves.ts';
import type { TextReader } from './document/body-sources.ts';
import { rulesOf } from './document/property-rules.ts';
import { all, isAlways, not, within } from './engine/condition.ts';
import type { Engine } from './engine/engine.ts';
import { IndexMissing } from './engine/indices.ts';
import { Matcher } from './matching/matcher.ts';
import { UNIT } from './matching/options.ts';
import { QueryExecutor, type SearchResult } from './query-executor.ts';
import { type ParsedQuery, SearchQuery, SuggestQuery } from './requests.ts';
import type { Hit, SearchAnswer, SuggestAnswer, Suggestion } from './responses.ts';
import { Highlighter } from './results/highlight.ts';
import { type Hydrated, hydrate, reasonsOf } from './results/hydrate.ts';
import { Passages } from './results/passages.ts';
import { snippetsOf } from './results/snippets.ts';

/** How often a search starts again because the tree or the index changed under it. */
const ATTEMPTS = 4;
const NEAREST = 5;

export interface SearchParts {
  readonly tree: Tree;
  readonly engine: Engine;
  readonly readText: TextReader;
  /** How long a search waits for the index. */
  readonly timeoutMs?: number;
}

export interface WaitOptions {
  /** Ends the wait for the index. */
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
}

interface Outcome {
  readonly context: SearchContext;
  readonly executor: QueryExecutor;
  readonly result: SearchResult;
  readonly hydrated: Hydrated;
  /** None when the query has no terms. */
  readonly matcher: Matcher | undefined;
}

export function createSearch(parts: SearchParts): Search {
  return new Search(parts);
}

/** Both calls check their input, and show only what the caller may read. */
export class Search {
  readonly #unindexedMoves = new UnindexedMoves();

  constructor(private readonly parts: SearchParts) {}

  async search(
    caller: Caller,
    dim: DimInput | undefined,
    input: SearchQuery,
    options?: WaitOptions,
  ): Promise<SearchAnswer> {
    const query = parse(SearchQuery, input);
    const outcome = await this.#run(caller, dim, query, options);
    const { context, executor, result } = outcome;
    const { total, nextCursor, plan } = result;
    const itemsOf = (each: Outcome): Promise<Hit[]> => this.#hitsOf(each, caller, dim, query);
    const answer = {
      total,
      seq: context.indexedSeq,
      nextCursor,
      items: await itemsOf(outcome),
      facets: outcome.hydrated.facets,
      approximate: plan.isFuzzy && total > 0,
      ...(await this.#extras(outcome, itemsOf, { caller, dim, query, options })),
    };
    if (!query.explain) return answer;
    // The engine's query names the subtrees that are left out, wherever they are.
    const asked = context.isRestricted ? null : JSON.parse(JSON.stringify(result.query));
    return { ...answer, explain: { engine: this.parts.engine.name, order: executor.paging.describe(), query: asked } };
  }

  /** The light call for typing ahead: the same hits in the same order, with few fields and no counts. */
  async suggest(
    caller: Caller,
    dim: DimInput | undefined,
    input: SuggestQuery,
    options?: WaitOptions,
  ): Promise<SuggestAnswer> {
    const query = { ...parse(SuggestQuery, input), facetLimit: 0 };
    const outcome = await this.#run(caller, dim, query, options);
    const extras = await this.#extras(outcome, suggestionsOf, { caller, dim, query, options });
    return { seq: outcome.context.indexedSeq, nextCursor: null, items: suggestionsOf(outcome), ...extras };
  }

  /** The words that `match=best` ignored; or, when `match=all` found nothing, the first hits of `match=best`. */
  async #extras<Item>(
    { executor, result }: Outcome,
    itemsOf: (outcome: Outcome) => Item[] | Promise<Item[]>,
    { caller, dim, query, options }: { caller: Caller; dim?: DimInput; query: ParsedQuery; options?: WaitOptions },
  ): Promise<{ ignored?: string[]; nearest?: Item[] }> {
    if (query.match === 'best') return { ignored: [...(result.plan.ignored ?? [])] };
    if (result.total > 0 || executor.text === '') return {};
    const first = { sort: undefined, cursor: undefined, facet: undefined, minSeq: undefined, limit: NEAREST };
    return { nearest: await itemsOf(await this.#run(caller, dim, { ...query, ...first, match: 'best' }, options)) };
  }

  async #hitsOf(outcome: Outcome, caller: Caller, dim: DimInput | undefined, { explain }: ParsedQuery): Promise<Hit[]> {
    const { context, executor, result, hydrated, matcher } = outcome;
    const { tree, readText } = this.parts;
    const hasTexts = hydrated.hits.length > 0 && (executor.searchesBodies || context.places.hasItems);
    const snippets =
      matcher && hasTexts
        ? await tree.read((reader) =>
            snippetsOf(
              { reader, caller, point: reader.schema.space.point(dim) },
              readText,
              hydrated.hits,
              new Passages(result.plan.terms, matcher),
              executor.searchesBodies,
            ),
          )
        : [];
    const highlighter = new Highlighter(matcher);
    return hydrated.hits.map(({ folder, found }, at) => ({
      ...folder,
      score: found.score / UNIT,
      highlights: highlighter.of(folder, rulesOf(context.schema)),
      snippets: snippets[at] ?? [],
      ...(explain && { explanation: reasonsOf(found, result.plan) }),
    }));
  }

  async #run(caller: Caller, dim: DimInput | undefined, query: ParsedQuery, options?: WaitOptions): Promise<Outcome> {
    const { tree, engine } = this.parts;
    const timeoutMs = options?.timeoutMs ?? this.parts.timeoutMs ?? 30_000;
    const waiting = { wakeup: indexStateWakeup(tree.store.records), timeoutMs, signal: options?.signal };
    const look = (): Promise<SearchContext> =>
      tree.read((reader) => searchContextOf(reader, this.#unindexedMoves, caller, dim, query));
    const staleHits: string[] = [];
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const context = await awaitIndex(look, query, waiting);
      const executor = new QueryExecutor(engine, query, context);
      const scope = staleHits.length > 0 ? all([context.scope, not(within(staleHits))]) : context.scope;
      const found = await executor
        .run(scope)
        .catch((error) => (error instanceof IndexMissing ? null : Promise.reject(error)));
      if (!found) continue;
      // A later snapshot than the index's, so that it has every folder that was found and still lives.
      const [result, hydrated] = await tree.read(async (reader) => {
        // A page of heavy folders ends early, and its cursor leads on from there.
        const page = executor.firstHits(found, (await reader.leadingIds(found.hits.map(({ id }) => id))).length);
        return [page, await hydrate({ reader, caller, point: reader.schema.space.point(dim) }, page)] as const;
      });
      staleHits.push(...hydrated.staleHits);
      if (hydrated.staleHits.length > 0 && attempt < ATTEMPTS) continue;
      if (hydrated.staleHits.length > 0 && (context.readable || !isAlways(context.rights.narrowing)))
        throw indexBehind(context, context.seq);
      const { terms } = result.plan;
      const matcher = terms.length > 0 ? new Matcher(terms, executor.analyzer) : undefined;
      return { context, executor, result, hydrated, matcher };
    }
    const cure = 'The indexer builds it again; try again shortly, or run "foldex reindex".';
    throw new FoldexError('search_unavailable', `The search index is missing. ${cure}`);
  }
}

function suggestionsOf({ hydrated, matcher }: Outcome): Suggestion[] {
  const highlighter = new Highlighter(matcher);
  return hydrated.hits.map(({ folder }) => {
    const { id, kind, type, name, path, title, titlePath, url } = folder;
    return { id, kind, type, name, path, title, titlePath, url, highlights: highlighter.of(folder) };
  });
}
