import type { Condition } from './engine/condition.ts';
import type { Clause, FindRequest, Found, FoundHit } from './engine/searcher.ts';
import type { Term } from './matching/terms.ts';

/** What a query's text comes to: which folders are hits, and how they score. */
export interface QueryPlan {
  readonly terms: readonly Term[];
  readonly clauses: readonly Clause[];
  /** It allows for typos. */
  readonly isFuzzy: boolean;
  readonly minScore?: number;
  /** The best hits under the filters, with scores that take the place of the engine's. */
  readonly reranked?: Reranked;
  readonly ignored?: readonly string[];
  /** What a cursor carries, so that the next page follows the same plan. */
  readonly memo: PlanMemo;
}

export interface Reranked {
  readonly hits: readonly (FoundHit & { readonly gain: number })[];
  /** There are no other hits. */
  readonly isComplete: boolean;
  readonly query: unknown;
}

/** For `match=all`, whether typos are allowed. For `match=best`, the least score and the counts that gave the weights. */
export type PlanMemo = boolean | readonly [minScore: number, counts: readonly number[]];

/** The index of one point, within the scope of one search. */
export interface ScopedIndex {
  find(request: Partial<FindRequest> & Pick<FindRequest, 'clauses'>): Promise<Found>;
  count(conditions: readonly Condition[]): Promise<number[]>;
}
