import { type Schema, SETTINGS } from '../../schema/schema.ts';
import { lookupKeys } from '../model/lookup-keys.ts';
import type { Association, Change, Folder } from '../model/model.ts';
import { approximateBytes, associationBytes } from '../model/sizes.ts';
import type { Commit, Head } from './store.ts';

/**
 * A group of commands, and a step of long work, ends once it has written this much. MongoDB fails a transaction that
 * fills about 15% of its cache, which may be as small as 256 MB.
 */
export const STEP_BYTES = 4 * 1024 * 1024;

export const associationKey = ({ folderId, ref, key }: Association): string => `${folderId}\0${key ?? '*'}\0${ref}`;

/** The writes of a group of commands that are not committed yet. Those of the running command can be taken back. */
export class WriteSet {
  /** The written folders by id; `null` for a purged one. */
  readonly folders = new Map<string, Folder | null>();
  readonly inserted = new Set<string>();
  /** The kinds of the written and purged nodes, for the journal. */
  readonly kinds = new Map<string, Folder['kind']>();
  /** Holds only what differs from the store. One that is stored and present is replaced. */
  readonly associations = new Map<string, { association: Association; isPresent: boolean; isStored: boolean }>();
  readonly records = new Map<string, Commit['records'][number]>();
  readonly changes: Change[] = [];
  /** About the size of the commit. */
  bytes = 0;
  // Entries of these two indexes are never removed, so each look-up checks its ids against `folders`.
  #lastKeys: { folder: Folder; keys: readonly string[] } | undefined;
  readonly #idsByKey = new Map<string, string[]>();
  readonly #childIds = new Map<string | null, Set<string>>();
  #undo: (() => void)[] = [];

  constructor(
    private readonly head: Head,
    public schema: Schema,
  ) {}

  get seq(): number {
    return this.head.seq + this.changes.length;
  }

  /** Runs one command, and leaves no trace of it when it fails. */
  async attempt<T>(command: () => Promise<T>): Promise<T> {
    const [length, schema, bytes] = [this.changes.length, this.schema, this.bytes];
    try {
      return await command();
    } catch (error) {
      for (const undo of this.#undo.reverse()) undo();
      this.changes.length = length;
      this.schema = schema;
      this.bytes = bytes;
      throw error;
    } finally {
      this.#undo = [];
    }
  }

  setFolder(id: string, before: Folder | null, after: Folder | null): void {
    if (!before) this.inserted.add(id);
    this.kinds.set(id, (after ?? before)?.kind);
    const replaced = this.folders.get(id);
    this.bytes += approximateBytes((after ?? before) as Folder) - (replaced ? approximateBytes(replaced) : 0);
    this.#set(this.folders, id, after);
    for (const folder of [before, after]) {
      if (folder) this.#childIds.set(folder.parentId, (this.#childIds.get(folder.parentId) ?? new Set()).add(id));
    }
    for (const key of after ? this.#keysOf(after) : []) {
      const ids = this.#idsByKey.get(key);
      if (!ids) this.#idsByKey.set(key, [id]);
      else if (!ids.includes(id)) ids.push(id);
    }
  }

  setAssociation(association: Association, isPresent: boolean): void {
    const key = associationKey(association);
    this.bytes += associationBytes(association);
    const isStored = this.associations.get(key)?.isStored ?? !isPresent;
    this.#set(this.associations, key, isPresent || isStored ? { association, isPresent, isStored } : undefined);
  }

  setRecord(kind: string, id: string, value: unknown): void {
    this.bytes += JSON.stringify(value)?.length ?? 0;
    this.#set(this.records, `${kind}/${id}`, { kind, id, value });
  }

  /** The written folders that have this lookup key. */
  find(key: string): Folder[] {
    return this.#current(this.#idsByKey.get(key) ?? []).filter((folder) => this.#keysOf(folder).includes(key));
  }

  /** How many folders at most were written below this parent, or taken from it. */
  writtenBelow(parentId: string | null): number {
    return this.#childIds.get(parentId)?.size ?? 0;
  }

  childrenOf(parentId: string | null): Folder[] {
    return this.#current([...(this.#childIds.get(parentId) ?? [])]).filter((folder) => folder.parentId === parentId);
  }

  toCommit(commitId: string): Commit | null {
    if (this.folders.size + this.associations.size + this.records.size + this.changes.length === 0) return null;
    const written = this.#current([...this.folders.keys()]);
    const associations = [...this.associations.values()];
    const records = [...this.records.values()];
    const settingsId = records.some(({ kind }) => kind === SETTINGS) ? commitId : this.head.settingsId;
    return {
      head: { seq: this.seq, commitId, settingsId },
      follows: this.head.commitId,
      inserted: written.filter(({ id }) => this.inserted.has(id)),
      replaced: written.filter(({ id }) => !this.inserted.has(id)),
      purged: [...this.folders].filter(([, folder]) => !folder).map(([id]) => id),
      associated: associations.filter(({ isPresent }) => isPresent).map(({ association }) => association),
      dissociated: associations.filter(({ isStored }) => isStored).map(({ association }) => association),
      records,
      changes: this.changes,
    };
  }

  /** The rules look a folder up once for each of its variants, so the last one's keys are kept. */
  #keysOf(folder: Folder): readonly string[] {
    if (this.#lastKeys?.folder !== folder) this.#lastKeys = { folder, keys: lookupKeys(folder) };
    return this.#lastKeys.keys;
  }

  #current(ids: readonly string[]): Folder[] {
    return ids.map((id) => this.folders.get(id)).filter((folder) => !!folder);
  }

  #set<V>(map: Map<string, V>, key: string, value: V | undefined): void {
    const put = (next: V | undefined): unknown => (next === undefined ? map.delete(key) : map.set(key, next));
    const before = map.get(key);
    this.#undo.push(() => put(before));
    put(value);
  }
}
