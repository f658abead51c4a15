import { FoldexError } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { DimInput } from '../tree/model/requests.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import { awaitIndex, indexBehind } from './consistency/await-index.ts';
import { indexStateWakeup } from './consistency/index-state.ts';
import { type SearchContext, searchContextOf } from './consistency/search-context.ts';
import { UnindexedMoves } from './consistency/unindexed-moves.ts';
import { rulesOf } from './document/property-rules.ts';
import { all, not, within } from './engine/condition.ts';
import type { Engine } from './engine/engine.ts';
import { IndexMissing } from './engine/indices.ts';
import { UNIT } from './matching/ranking.ts';
import { QueryExecutor, type SearchResult } from './query-executor.ts';
import { type ParsedQuery, SearchQuery, SuggestQuery } from './requests.ts';
import type { SearchAnswer, SuggestAnswer } from './responses.ts';
import { Highlighter } from './results/highlight.ts';
import { type Hydrated, hydrate, reasonsOf } from './results/hydrate.ts';

/** How often a search starts again because the tree or the index changed under it. */
const ATTEMPTS = 4;

export interface SearchParts {
  readonly tree: Tree;
  readonly engine: Engine;
  /** How long a search waits for the index. */
  readonly timeoutMs?: number;
}

export interface WaitOptions {
  /** Ends the wait for the index. */
  readonly signal?: AbortSignal;
}

interface Outcome {
  readonly context: SearchContext;
  readonly executor: QueryExecutor;
  readonly findings: SearchResult;
  readonly presented: Hydrated;
  readonly highlighter: Highlighter;
}

export function createSearch(parts: SearchParts): Search {
  return new Search(parts);
}

/** Both calls check their input, and show only what the caller may read. */
export class Search {
  readonly #pending = new UnindexedMoves();

  constructor(private readonly parts: SearchParts) {}

  async search(
    caller: Caller,
    dim: DimInput | undefined,
    input: SearchQuery,
    options?: WaitOptions,
  ): Promise<SearchAnswer> {
    const query = parse(SearchQuery, input);
    const { context, executor, findings, presented, highlighter } = await this.#run(caller, dim, query, options);
    const items = presented.hits.map(({ folder, found }) => ({
      ...folder,
      score: found.score / UNIT,
      highlights: highlighter.of(folder, rulesOf(context.schema)),
      ...(query.explain && { explanation: reasonsOf(found, findings.criteria) }),
    }));
    const { total, nextCursor, forgiving } = findings;
    const { facets } = presented;
    const answer = { total, seq: context.indexedSeq, nextCursor, items, facets, approximate: forgiving && total > 0 };
    if (!query.explain) return answer;
    // The engine's query names the subtrees that are left out, wherever they are.
    const asked = context.readable ? null : JSON.parse(JSON.stringify(findings.query));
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
    const { context, presented, highlighter } = await this.#run(caller, dim, query, options);
    const items = presented.hits.map(({ folder }) => {
      const { id, type, name, path, title, titlePath, url } = folder;
      return { id, type, name, path, title, titlePath, url, highlights: highlighter.of(folder) };
    });
    return { seq: context.indexedSeq, nextCursor: null, items };
  }

  async #run(caller: Caller, dim: DimInput | undefined, query: ParsedQuery, options?: WaitOptions): Promise<Outcome> {
    const { tree, engine, timeoutMs = 30_000 } = this.parts;
    const waiting = { wakeup: indexStateWakeup(tree.store.records), timeoutMs, signal: options?.signal };
    const look = (): Promise<SearchContext> =>
      tree.read((reader) => searchContextOf(reader, this.#pending, caller, dim, query));
    const strays: string[] = [];
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const context = await awaitIndex(look, query, waiting);
      const executor = new QueryExecutor(engine, query, context);
      const scope = strays.length > 0 ? all([context.scope, not(within(strays))]) : context.scope;
      const findings = await executor
        .run(scope)
        .catch((error) => (error instanceof IndexMissing ? null : Promise.reject(error)));
      if (!findings) continue;
      // A later snapshot than the index's, so that it has every folder that was found and still lives.
      const presented = await tree.read((reader) =>
        hydrate({ reader, caller, point: reader.schema.space.point(dim) }, findings),
      );
      strays.push(...presented.strays);
      if (presented.strays.length > 0 && attempt < ATTEMPTS) continue;
      if (presented.strays.length > 0 && context.readable) throw indexBehind(context, context.seq);
      return {
        context,
        executor,
        findings,
        presented,
        highlighter: new Highlighter(findings.terms, executor.language.stem),
      };
    }
    const cure = 'The indexer builds it again; try again shortly, or run "foldex reindex".';
    throw new FoldexError('search_unavailable', `The search index is missing. ${cure}`);
  }
}
