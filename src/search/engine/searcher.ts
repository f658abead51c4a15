import type { VariantKey } from '../../dimensions/space.ts';
import type { FolderDocument } from '../document/document.ts';
import type { Condition } from './condition.ts';
import type { Generation } from './indices.ts';

/** The reading side of a search engine. It fails as `Indices` does. */
export interface Searcher {
  find(request: FindRequest): Promise<Found>;
  /** How many documents in the scope fulfil each condition. */
  count(request: CountRequest): Promise<number[]>;
}

export interface CountRequest extends Pick<FindRequest, 'generation' | 'point' | 'scope'> {
  readonly conditions: readonly Condition[];
}

export interface FindRequest {
  readonly generation: Generation;
  readonly point: VariantKey;
  /** Holds for the hits and for the aggregations, as do the required clauses. */
  readonly scope: Condition;
  /** Holds for the hits and their total alone. */
  readonly filter: Condition;
  /** A hit's score is the sum of what they give it. */
  readonly clauses: readonly Clause[];
  /** Holds for the hits and the aggregations. It is at least 1, so that some option has to hold. */
  readonly minScore?: number;
  readonly aggregations: readonly Aggregation[];
  /** Ends in `id`, so no two hits tie. */
  readonly order: readonly Ordering[];
  /** Only the hits past this `sortValues`. */
  readonly after?: SortValues;
  readonly limit: number;
  readonly explain?: boolean;
  readonly withNames?: boolean;
}

/** Gives the boost of the best option that holds. When it is required, one has to. */
export interface Clause {
  readonly required: boolean;
  /** The best first. */
  readonly options: readonly Option[];
}

export interface Option {
  readonly condition: Condition;
  /** Whole numbers that add up to less than 2^24, so that no engine rounds. */
  readonly boost: number;
  readonly reason: string;
}

export type AggregationField =
  | { readonly name: 'kind' | 'type' | 'associations' }
  /** Only the branches of this folder, or with `null` the roots. */
  | { readonly name: 'branches'; readonly parentId: string | null }
  | { readonly name: 'levels'; readonly key: number }
  | { readonly name: 'values' | 'ranks'; readonly key: string };

/** Counts the documents that fulfil `where`: for each value of a field, or else in one bucket. */
export interface Aggregation {
  readonly where: Condition;
  readonly by?: {
    readonly field: AggregationField;
    /** `count` is the most frequent first, then by value. */
    readonly order: 'count' | 'lowest' | 'highest';
    readonly limit: number;
  };
}

export type Ordering = { readonly descending: boolean } & (
  | { readonly by: 'score' | 'order' | 'sortKey' | 'updatedAt' | 'id' }
  /** By a property's first value in that direction, or else by `missing`. */
  | { readonly by: 'rank'; readonly key: string; readonly missing: string }
);

/** A hit's value for each ordering. */
export type SortValues = readonly (string | number)[];

export interface Bucket {
  readonly value: string;
  readonly count: number;
}

export type Names = Pick<FolderDocument, 'title' | 'titlePath' | 'aliases'>;

export interface FoundHit {
  readonly id: string;
  readonly score: number;
  readonly sortValues: SortValues;
  /** With `explain`: for each clause, the index of its best option that holds, or -1. */
  readonly options?: readonly number[];
  /** With `withNames`. */
  readonly names?: Names;
}

export interface Found {
  readonly total: number;
  readonly hits: readonly FoundHit[];
  /** One list for each aggregation. */
  readonly aggregations: readonly (readonly Bucket[])[];
  /** What the engine was asked, as JSON. */
  readonly query: unknown;
}
