import type { VariantKey } from '../../dimensions/space.ts';
import { byCodeUnit } from '../../text/collation.ts';
import type { NodeKind } from '../model/kinds.ts';
import type { Association, Change, Folder, Variant } from '../model/model.ts';

/** The layout of stored data that this program writes. A store with a higher number is refused. */
export const FORMAT_VERSION = 2;

/** A read of a range stops once it has this many stored bytes. It always returns at least one item. */
export const READ_BYTES = 8 * 1024 * 1024;

/** The start of a range. `isCut` says that it stopped at `READ_BYTES`, so more may follow although it is short. */
export type Slice<T> = T[] & { isCut?: boolean };

export function hasMore(slice: Slice<unknown>, limit: number): boolean {
  return slice.length >= limit || !!slice.isCut;
}

export function cut<T>(items: T[], isCut: boolean | undefined): Slice<T> {
  return isCut ? Object.assign(items, { isCut }) : items;
}

/** The source of truth. Whatever cannot reach it in time rejects with `store_unavailable`. */
export interface Store {
  /** Runs `work` on the data as of one moment, which includes every acknowledged write. MongoDB allows 5 minutes. */
  read<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T>;
  /**
   * Runs `work` while no other process writes, and makes what it returns durable, whole or not at all.
   * `work` may run more than once. After any error but `store_unavailable`, nothing was written.
   */
  write(work: (snapshot: Snapshot) => Promise<Commit | null>): Promise<void>;
  /** Forgets journal entries up to `seq` that are older than `before`. It may keep some of them. */
  trimJournal(seq: number, before: string): Promise<void>;
  readonly records: Records;
  close(): Promise<void>;
}

export interface Head {
  /** The id that the store got when it was created. A restored database backup keeps it. */
  readonly storeId: string;
  /** The last journal position. */
  readonly seq: number;
  /** The journal holds every position after this one. */
  readonly trimmedSeq: number;
  /** Unique to the last commit: while it stays the same, so does the tree. */
  readonly commitId: string;
  /** The `commitId` that last changed the recorded settings. */
  readonly settingsId: string;
}

export interface Snapshot {
  readonly head: Head;
  /** The folders with these ids, in any order. Unknown ids are skipped. */
  folders(ids: readonly string[]): Promise<Folder[]>;
  /** These folders, in any order, with those of their ancestors that the same query can fetch cheaply. */
  withAncestors(ids: readonly string[]): Promise<Folder[]>;
  /** The folders that have any of these among their `lookupKeys`. */
  find(keys: readonly string[]): Promise<Folder[]>;
  /** The ids of the folders that have this among their `lookupKeys`, for a key that many may have. */
  idsWithKey(key: string, limit?: number): Promise<string[]>;
  /** The ids of the folders along a path of names, as far as it exists. For a store whose round trips are costly. */
  idsAlong?(names: readonly string[]): Promise<string[]>;
  children(query: ChildQuery): Promise<Slice<Folder>>;
  /** What sorting needs of up to `MAX_LABELS` children, without decoding the rest. In the order of `children`, never cut. */
  childLabels(parentId: string | null, afterPosition: string, limit: number, kind?: NodeKind): Promise<ChildLabels[]>;
  countChildren(parentId: string | null, keys?: readonly VariantKey[], kinds?: readonly NodeKind[]): Promise<number>;
  /** Those of `ids` that have a child with a variant among `keys`, and of one of `kinds` if they are given. */
  parentsAmong(ids: readonly string[], keys: readonly VariantKey[], kinds?: readonly NodeKind[]): Promise<string[]>;
  /** Folders in the order of their ids, the trashed ones too. With `ids`, only those. */
  scan(afterId: string, limit: number, ids?: readonly string[]): Promise<Slice<Folder>>;
  /** Cuts all ids, in order, into runs of `size` for `scan`. The first run starts after the empty string. */
  idRanges(size: number): Promise<{ after: string; count: number }[]>;
  /** Ordered by folder id, ref and key; with `refs` alone, by ref first. */
  associations(query: AssociationQuery): Promise<Association[]>;
  /** Journal entries in order. It may return fewer than `limit` when they are large, but never none while some remain. */
  changes(afterSeq: number, limit: number, folderId?: string): Promise<Change[]>;
  record(kind: string, id: string): Promise<unknown>;
  /** The records with these ids, by id. */
  records(kind: string, ids: readonly string[]): Promise<Map<string, unknown>>;
}

/** The labels of this many children of 4 KB fit the one document in which MongoDB sends them. */
export const MAX_LABELS = 2500;

export interface ChildLabels extends Pick<Folder, 'id' | 'name' | 'position'> {
  readonly variants: readonly Pick<Variant, 'key' | 'title'>[];
}

export type Place = Pick<Folder, 'parentId' | 'position'>;

export function byPlace(a: Place, b: Place): number {
  return byCodeUnit(a.parentId ?? '', b.parentId ?? '') || byCodeUnit(a.position, b.position);
}

/** Children, ordered by parent id and position. */
export interface ChildQuery {
  readonly parentIds: readonly (string | null)[];
  /** Only those with a variant among these. */
  readonly keys?: readonly VariantKey[];
  /** Only those of these kinds, at no cost for the others. Without it, all. */
  readonly kinds?: readonly NodeKind[];
  /** Only those past this place, in the direction of the query. */
  readonly after?: Pick<Folder, 'parentId' | 'position'>;
  readonly descending?: boolean;
  readonly limit: number;
}

/** Selects associations by their folders, by their ref, or by both. */
export interface AssociationQuery {
  readonly folderIds?: readonly string[];
  readonly ref?: string;
  readonly refs?: readonly string[];
  /** Only those that have a rank. */
  readonly isRanked?: boolean;
  /** The caller needs neither positions nor ranks, so a store may answer from an index alone. */
  readonly withoutOrder?: boolean;
  /** For one folder: orders by position before ref. */
  readonly byPosition?: boolean;
  /** Only those past this place in the order. */
  readonly after?: Pick<Association, 'folderId' | 'ref' | 'position'>;
  readonly limit?: number;
}

export interface Commit {
  readonly head: Omit<Head, 'storeId' | 'trimmedSeq'>;
  /** The `commitId` of the head that it was prepared on. It is not stored. */
  readonly follows?: string;
  readonly inserted: readonly Folder[];
  readonly replaced: readonly Folder[];
  readonly purged: readonly string[];
  readonly associated: readonly Association[];
  /** Removed before `associated` are added, so one that is in both is replaced. */
  readonly dissociated: readonly Association[];
  /** A value of `undefined` deletes the record. */
  readonly records: readonly { kind: string; id: string; value: unknown }[];
  readonly changes: readonly Change[];
}

/**
 * Small JSON values beside the tree: jobs, leases, tokens, sessions, the index's state.
 * Writing one is durable, but takes no journal position. Never write one from inside `Store.write`.
 */
export interface Records {
  get<T>(kind: string, id: string): Promise<T | undefined>;
  /** In the order of their ids. */
  list<T>(kind: string, range?: RecordRange): Promise<Slice<{ id: string; value: T }>>;
  /**
   * Replaces a value atomically, across processes, and resolves to what is stored afterwards. `change` may run more
   * than once. Returning `undefined` deletes the record; returning its argument writes nothing.
   */
  update<T>(kind: string, id: string, change: (value: T | undefined) => T | undefined): Promise<T | undefined>;
}

export interface RecordRange {
  /** Only ids above this one. */
  readonly after?: string;
  /** Only ids below this one. */
  readonly before?: string;
  /** Only records whose JSON contains this text. */
  readonly containing?: string;
  readonly descending?: boolean;
  readonly limit?: number;
  /** Stops at `READ_BYTES`. For kinds whose values can be large. */
  readonly isBounded?: boolean;
}
