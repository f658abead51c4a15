import DataLoader from 'dataloader';
import type { Point } from '../../dimensions/space.ts';
import type { NodeKind } from '../model/kinds.ts';
import { lookupKeys } from '../model/lookup-keys.ts';
import type { Folder } from '../model/model.ts';
import type { TreeCache } from './cache.ts';
import type { ChildQuery, Slice, Snapshot } from './store.ts';

const KEYS_A_QUERY = 4000;
const NO_IDS: readonly string[] = [];

/** Reads a snapshot with few round trips: concurrent look-ups share a query, and answers are cached. */
export class Loader {
  readonly #byId = batched((ids) => this.#remember(ids, this.snapshot.folders(ids)));
  readonly #withAncestors = batched((ids) => this.#remember(ids, this.snapshot.withAncestors(ids)));
  readonly #byKey = batched((keys) => this.#find(keys));
  readonly #parents = new Map<string, DataLoader<string, boolean | undefined>>();
  readonly #records = new Map<string, DataLoader<string, unknown>>();

  constructor(
    readonly snapshot: Snapshot,
    private readonly cache: TreeCache,
  ) {}

  /** The cached folder; `null` if it is known not to exist, `undefined` if it is not cached. */
  peek(id: string): Folder | null | undefined {
    return this.cache.folders.get(id);
  }

  /** With `isAncestor`, the folders above come along in the same query. */
  async folder(id: string, isAncestor = false): Promise<Folder | undefined> {
    const known = this.peek(id);
    if (known !== undefined) return known ?? undefined;
    return (isAncestor ? this.#withAncestors : this.#byId).load(id);
  }

  /** The cached folders that have this look-up key; `undefined` if they are not cached. */
  peekKey(key: string): Folder[] | undefined {
    const known = this.cache.idsByKey.get(key)?.map((id) => this.peek(id));
    return known?.every((folder) => !!folder) ? known : undefined;
  }

  async find(key: string): Promise<Folder[]> {
    return this.peekKey(key) ?? (await this.#byKey.load(key)) ?? [];
  }

  /** Caches the folders that have these look-up keys. For many keys, that costs far less than asking for each. */
  async prefetchKeys(keys: readonly string[]): Promise<void> {
    const missing = keys.filter((key) => !this.cache.idsByKey.get(key));
    for (let at = 0; at < missing.length; at += KEYS_A_QUERY) await this.#find(missing.slice(at, at + KEYS_A_QUERY));
  }

  async children(query: ChildQuery): Promise<Slice<Folder>> {
    const children = await this.snapshot.children(query);
    for (const child of children) this.cache.folders.set(child.id, child);
    return children;
  }

  /** Caches these folders with one query, as far as they fit one read. Returns false when not all did. */
  async prefetch(ids: readonly string[]): Promise<boolean> {
    const missing = ids.filter((id) => this.peek(id) === undefined);
    const found: Slice<Folder> = missing.length > 0 ? await this.snapshot.scan('', missing.length, missing) : [];
    for (const folder of found) this.cache.folders.set(folder.id, folder);
    return !found.isCut;
  }

  /** The folders along a path of names, as far as it exists. `undefined` when the store has no faster way than by steps. */
  async along(names: readonly string[]): Promise<Folder[] | undefined> {
    if (!this.snapshot.idsAlong) return undefined;
    const key = `p:${names.join('/')}`;
    const ids = this.cache.idsByKey.get(key) ?? (await this.snapshot.idsAlong(names));
    this.cache.idsByKey.set(key, ids);
    return (await Promise.all(ids.map((id) => this.folder(id)))).filter((folder) => !!folder);
  }

  async hasChildren(id: string, point: Point, kinds: readonly NodeKind[]): Promise<boolean> {
    const question = `${kinds} ${point.label}`;
    const batcher =
      this.#parents.get(question) ??
      batched(
        async (ids) => new Map((await this.snapshot.parentsAmong(ids, point.chain, kinds)).map((id) => [id, true])),
      );
    this.#parents.set(question, batcher);
    return (await batcher.load(id)) ?? false;
  }

  /** Reads a record whose value no reader changes: concurrent reads of one id get the same object. */
  record(kind: string, id: string): Promise<unknown> {
    const batcher = this.#records.get(kind) ?? batched((ids) => this.snapshot.records(kind, ids));
    this.#records.set(kind, batcher);
    return batcher.load(id);
  }

  async #remember(ids: string[], query: Promise<Folder[]>): Promise<Map<string, Folder>> {
    const found = new Map((await query).map((folder) => [folder.id, folder]));
    for (const id of ids) if (!found.has(id)) this.cache.folders.set(id, null);
    for (const [id, folder] of found) this.cache.folders.set(id, folder);
    return found;
  }

  async #find(keys: string[]): Promise<Map<string, Folder[]>> {
    const found = new Map<string, Folder[]>();
    for (const folder of await this.snapshot.find(keys)) {
      this.cache.folders.set(folder.id, folder);
      for (const key of lookupKeys(folder)) if (!found.get(key)?.push(folder)) found.set(key, [folder]);
    }
    for (const key of keys) this.cache.idsByKey.set(key, found.get(key)?.map(({ id }) => id) ?? NO_IDS);
    return found;
  }
}

/** Answers all the keys that are asked for at about the same time with one query. */
function batched<V>(query: (keys: string[]) => Promise<Map<string, V>>): DataLoader<string, V | undefined> {
  const load = async (keys: readonly string[]): Promise<(V | undefined)[]> => {
    const found = await query([...new Set(keys)]);
    return keys.map((key) => found.get(key));
  };
  return new DataLoader(load, { cache: false, maxBatchSize: KEYS_A_QUERY });
}
