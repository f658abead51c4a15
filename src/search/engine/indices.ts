import type { VariantKey } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import type { FolderDocument, StoredFields } from '../document/document.ts';

/** One index for each point, built together. */
export interface Generation {
  /** Like `20250131-235959-1f3a`. */
  readonly id: string;
  readonly points: readonly IndexedPoint[];
}

export interface IndexedPoint {
  readonly key: VariantKey;
  /** As callers write it. */
  readonly label: string;
  /** Unique in its generation, and made of `a-z0-9_.-`. */
  readonly name: string;
}

/** A point's index holds folders and items, so that they rank as one list. Each has a public alias of its own. */
export const ALIAS_KINDS = ['folders', 'items'] as const;

export type AliasKind = (typeof ALIAS_KINDS)[number];

/** Like `foldex-language.de` and `foldex-language.de@items`. */
export function publicAlias(prefix: string, { name }: Pick<IndexedPoint, 'name'>, kind: AliasKind = 'folders'): string {
  return kind === 'items' ? `${prefix}-${name}@items` : `${prefix}-${name}`;
}

/** A moment in one store's history. The checksum of its journal entry tells it from the same position in another. */
export interface Checkpoint {
  readonly seq: number;
  readonly checksum: string;
}

export interface DocumentKey {
  readonly point: VariantKey;
  readonly id: string;
}

export interface IndexOperation extends DocumentKey {
  /** `null` is a tombstone: nothing finds or counts it, but it keeps its version for good. */
  readonly document: FolderDocument | null;
}

export interface StoredDocument extends DocumentKey {
  readonly document: StoredFields | null;
  readonly version: number;
}

export interface Failure extends DocumentKey {
  readonly reason: string;
  /** The engine refuses the document itself. Otherwise it was busy, and the same write may succeed. */
  readonly permanent: boolean;
}

export interface IndexOptions {
  readonly shards: number;
  /** `null`: one, where there is a second node. */
  readonly replicas: number | null;
  readonly refreshInterval: string;
}

/**
 * The writing side of a search engine. It sees this installation's indices only. Whatever cannot reach the engine
 * rejects with `search_unavailable`, and a call on an index that does not exist with `IndexMissing`.
 */
export interface Indices {
  /** Creates those of the generation's indices that do not exist, set up for being filled. */
  create(generation: Generation, schema: Schema, options: IndexOptions): Promise<void>;
  /** Ends the filling: turns on refresh and replicas, and waits a bounded time for those. */
  activate(generation: Generation, options: IndexOptions): Promise<void>;
  /** The ids of all generations of which anything exists. */
  list(): Promise<string[]>;
  /** Does nothing when the generation does not exist. */
  drop(generationId: string): Promise<void>;
  /**
   * Points the public aliases at this generation, all at once. `isLive` is asked after the aliases were read, and the
   * change fails if they have moved since, so a process that slept in between cannot turn them back.
   */
  publish(generation: Generation, isLive: () => Promise<boolean>): Promise<void>;
  /** The name under which other programs find a point's live folders, or its items. */
  aliasOf(point: IndexedPoint, kind?: AliasKind): string;
  /**
   * Durably writes each document with `checkpoint.seq` as its version. Losing to a higher version is no failure.
   * The generation remembers its highest checkpoint, also that of a write without operations.
   * With `refresh`, searches see these documents when it resolves.
   */
  write(
    generation: Generation,
    checkpoint: Checkpoint,
    operations: readonly IndexOperation[],
    refresh: boolean,
  ): Promise<Failure[]>;
  /** Lets searches see all that was written. */
  refresh(generation: Generation): Promise<void>;
  /** The highest checkpoint written; `null` before the first. Rejects with `IndexMissing` if any index is not whole. */
  checkpoint(generation: Generation): Promise<Checkpoint | null>;
  /** What was last written under these ids, refreshed or not, tombstones too. Without the unknown ones. */
  get(generation: Generation, point: VariantKey, ids: readonly string[]): Promise<StoredDocument[]>;
  /** The ids of all refreshed documents, without tombstones, in batches and in any order. */
  ids(generation: Generation, point: VariantKey): AsyncIterable<string[]>;
  /** The number of refreshed documents, without tombstones; with `kind`, of those that its alias shows. */
  count(generation: Generation, point: VariantKey, kind?: AliasKind): Promise<number>;
}

export class IndexMissing extends Error {
  override readonly name = 'IndexMissing';

  constructor(generation: Pick<Generation, 'id'>, what = 'does not exist') {
    super(`An index of generation ${generation.id} ${what}.`);
  }
}
