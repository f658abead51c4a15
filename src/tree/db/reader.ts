import { Cache } from '../../common/cache.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { NAME_PATTERN } from '../../text/names.ts';
import { EXTRACTION, PUBLICATION } from '../model/file.ts';
import { FOLDERS_ONLY } from '../model/kinds.ts';
import { below, type Lineage } from '../model/lineage.ts';
import {
  externalKey,
  formerExternalKey,
  formerKey,
  hashKey,
  identifierKey,
  mentionKey,
  sharedTitleKey,
  siblingKey,
} from '../model/lookup-keys.ts';
import { type Association, type Change, type Folder, TRASH } from '../model/model.ts';
import { approximateBytes } from '../model/sizes.ts';
import type { Caller } from '../permissions/caller.ts';
import type { Loader } from './loader.ts';
import { type AssociationQuery, type ChildQuery, type Head, READ_BYTES, type Slice, type Snapshot } from './store.ts';

const SHORT_PATH = 12;

/** Who reads the tree, and at which point. */
export interface ReadContext<R extends Reader = Reader> {
  readonly reader: R;
  readonly caller: Caller;
  readonly point: Point;
}

/** The tree as of one moment, with no regard to rights. Calls made concurrently share their queries. */
export class Reader {
  #parents: Cache<Lineage> | undefined;

  constructor(
    readonly loader: Loader,
    private readonly recordedSchema: Schema,
  ) {}

  get schema(): Schema {
    return this.recordedSchema;
  }

  /** The store itself: uncached, and in a transaction without that transaction's writes. */
  get snapshot(): Snapshot {
    return this.loader.snapshot;
  }

  get head(): Head {
    return this.snapshot.head;
  }

  /** The folder with this id, live or trashed. */
  folder(id: string): Promise<Folder | undefined> {
    return this.loader.folder(id);
  }

  /** The first of these ids, at least one, whose folders together fit `READ_BYTES`. It caches those folders. */
  async leadingIds(ids: readonly string[]): Promise<string[]> {
    return ids.slice(0, (await this.#leadingFolders(ids)).length);
  }

  /** Cuts ids into runs whose folders fit `READ_BYTES`. */
  async *idRuns(ids: readonly string[]): AsyncGenerator<string[]> {
    let start = 0;
    for await (const { length } of this.#runs(ids)) {
      yield ids.slice(start, start + length);
      start += length;
    }
  }

  /** Those of these folders that exist, in runs that fit `READ_BYTES`. */
  async *folderRuns(ids: readonly string[]): AsyncGenerator<Folder[]> {
    for await (const run of this.#runs(ids)) yield run.filter((folder) => !!folder);
  }

  /** The lineage of a live folder, given by its id or as it was read. `undefined` for any other. */
  async lineage(folder: string | Folder): Promise<Lineage | undefined> {
    const lineage = await this.ancestry(folder);
    return lineage && topOf(lineage).parentId === null ? lineage : undefined;
  }

  /** The folder and whatever is above it: a root when it is live, the top of its subtree when it is trashed. */
  async ancestry(wanted: string | Folder): Promise<Lineage | undefined> {
    const folder = typeof wanted === 'string' ? await this.folder(wanted) : wanted;
    if (!folder) return undefined;
    const unplaced: Folder[] = [];
    let above: Lineage | null = null;
    for (let id = folder.parentId; id !== null && id !== TRASH; ) {
      above = this.knownLineage(id) ?? null;
      if (above) break;
      const parent: Folder | undefined = this.peek(id) ?? (await this.loader.folder(id, true));
      // The bound on depth stops the loop in a damaged store whose parents form a cycle.
      if (!parent || unplaced.push(parent) > 1000) break;
      id = parent.parentId;
    }
    for (const parent of unplaced.reverse()) above = this.shareLineage(below(above, parent));
    return below(above, folder);
  }

  /** The children of `parentId` that have `text` as their name, or as a slug or comparable title in any variant. */
  siblings(parentId: string | null, text: string): Promise<Folder[]> {
    return this.find(siblingKey(parentId, text));
  }

  /** The records and content below `parentId` that have this comparable title in any variant. */
  sharingTitle(parentId: string | null, text: string): Promise<Folder[]> {
    return this.find(sharedTitleKey(parentId, text));
  }

  /** The files, live or trashed, that have these bytes in any revision. */
  holdersOf(hash: string): Promise<Folder[]> {
    return this.find(hashKey(hash));
  }

  /** The nodes, live or trashed, that have this id as the value of any property. */
  mentioning(id: string): Promise<Folder[]> {
    return this.find(mentionKey(id));
  }

  async childNamed(parentId: string | null, name: string): Promise<Folder | undefined> {
    return (await this.siblings(parentId, name)).find((folder) => folder.name === name);
  }

  /** The live folder at a path of names. Short paths go by steps, whose queries concurrent reads share. */
  async byPath(names: readonly string[]): Promise<Lineage | undefined> {
    const isLong =
      names.length > SHORT_PATH && names.length <= LIMITS.depth && names.every((name) => NAME_PATTERN.test(name));
    const folders = isLong ? await this.loader.along(names) : undefined;
    if (!folders) return this.byPathInSteps(names);
    return (folders.length === names.length && folders.reduce<Lineage | null>(below, null)) || undefined;
  }

  /** The folders, live or not, that once had this slug under this parent. */
  formerlyAt(parentId: string | null, slug: string): Promise<Folder[]> {
    return this.find(formerKey(parentId, slug));
  }

  async byExternalId(externalId: string): Promise<Lineage | undefined> {
    return this.#firstLive(await this.find(externalKey(externalId)));
  }

  /** The folder that has this external id, or else the one that its holder was merged into. */
  async byAnyExternalId(externalId: string): Promise<Lineage | undefined> {
    const [own, former] = await Promise.all([
      this.find(externalKey(externalId)),
      this.find(formerExternalKey(externalId)),
    ]);
    return this.#firstLive([...own, ...former]);
  }

  async byIdentifier(identifier: string): Promise<Lineage | undefined> {
    return this.#firstLive(await this.find(identifierKey(identifier)));
  }

  /** The folders, live or trashed, that have this folder's external id or one of its identifiers. */
  async sharingIds(folder: Folder | undefined): Promise<Folder[]> {
    const keys = folder?.variants.flatMap(({ identifier }) => (identifier ? [identifierKey(identifier)] : [])) ?? [];
    if (folder?.externalId) keys.push(externalKey(folder.externalId));
    return (await Promise.all(keys.map((key) => this.find(key)))).flat();
  }

  children(query: ChildQuery): Promise<Slice<Folder>> {
    return this.loader.children(query);
  }

  /** Whether a folder that is visible at `point` has children of these kinds there. */
  async hasChildren(folder: Folder, point: Point, kinds = FOLDERS_ONLY): Promise<boolean> {
    return folder.height > 0 && this.loader.hasChildren(folder.id, point, kinds);
  }

  associations(query: AssociationQuery): Promise<Association[]> {
    return this.snapshot.associations(query);
  }

  async associationsOf(folders: readonly Folder[]): Promise<Association[]> {
    const folderIds = folders.filter((folder) => folder.associationCount > 0).map(({ id }) => id);
    return folderIds.length > 0 ? this.associations({ folderIds }) : [];
  }

  /** The journal after a position, in batches. */
  async *changesAfter(seq: number): AsyncGenerator<readonly Change[]> {
    for (let after = seq; after < this.head.seq; ) {
      const changes = await this.snapshot.changes(after, 2000);
      yield changes;
      after = changes.at(-1)?.seq ?? this.head.seq;
    }
  }

  /** The ids of the folders that the journal names after a position, in runs whose folders fit `READ_BYTES`. */
  async *folderIdsChangedAfter(seq: number): AsyncGenerator<string[]> {
    for await (const changes of this.changesAfter(seq)) {
      yield* this.idRuns([...new Set(changes.map(({ folderId }) => folderId))].filter((id) => id !== null));
    }
  }

  record<T>(kind: string, id: string): Promise<T | undefined> {
    // A list of files reads these for each of its items.
    const isListed = kind === EXTRACTION || kind === PUBLICATION;
    return (isListed ? this.loader : this.snapshot).record(kind, id) as Promise<T | undefined>;
  }

  protected async byPathInSteps(names: readonly string[]): Promise<Lineage | undefined> {
    let lineage: Lineage | undefined;
    for (const name of names) {
      const child = await this.childNamed(lineage?.folder.id ?? null, name);
      if (!child) return undefined;
      lineage = below(lineage ?? null, child);
    }
    return lineage;
  }

  protected find(key: string): Promise<Folder[]> {
    return this.loader.find(key);
  }

  protected peek(id: string): Folder | null | undefined {
    return this.loader.peek(id);
  }

  protected knownLineage(id: string): Lineage | undefined {
    return this.#parents?.get(id);
  }

  protected shareLineage(lineage: Lineage): Lineage {
    this.#parents ??= new Cache(({ folder }) => approximateBytes(folder));
    const known = this.#parents.get(lineage.folder.id);
    if (!known) this.#parents.set(lineage.folder.id, lineage);
    return known ?? lineage;
  }

  async *#runs(ids: readonly string[]): AsyncGenerator<(Folder | null | undefined)[]> {
    for (let start = 0; start < ids.length; ) {
      const run = await this.#leadingFolders(ids.slice(start, start + 2000));
      start += run.length;
      yield run;
    }
  }

  /** For each of the `leadingIds`, its folder if there is one. */
  async #leadingFolders(ids: readonly string[]): Promise<(Folder | null | undefined)[]> {
    const step = (await this.loader.prefetch(ids)) ? ids.length : 8;
    const leading: (Folder | null | undefined)[] = [];
    for (let bytes = 0; leading.length < ids.length; ) {
      const next = ids.slice(leading.length, leading.length + step);
      const cached = next.map((id) => this.peek(id));
      for (const folder of cached.includes(undefined) ? await Promise.all(next.map((id) => this.folder(id))) : cached) {
        leading.push(folder);
        bytes += folder ? approximateBytes(folder) : 0;
        if (bytes >= READ_BYTES) return leading;
      }
    }
    return leading;
  }

  async #firstLive(folders: readonly Folder[]): Promise<Lineage | undefined> {
    for (const folder of folders) {
      const lineage = await this.lineage(folder);
      if (lineage) return lineage;
    }
    return undefined;
  }
}

export function topOf(lineage: Lineage): Folder {
  let top = lineage;
  while (top.parent) top = top.parent;
  return top.folder;
}
