import type { Journal } from '../../src/changes/consumer-cursor.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { Commit } from '../../src/tree/db/store.ts';
import { associationKey } from '../../src/tree/db/write-set.ts';
import type { Association, Folder } from '../../src/tree/model/model.ts';
import { approximateBytes } from '../../src/tree/model/sizes.ts';

const MAX_BYTES = 24 * 1024 * 1024;
/** The associations of the last folder that had this many are kept, so that one more does not read them all again. */
const MANY_ASSOCIATIONS = 1000;

/** The reads that indexing makes of one snapshot, answered from memory where that is certain to be the same. */
export interface CachedReads extends Journal {
  /** The folder if it is at hand. */
  peek(id: string): Folder | undefined;
  associationsOf(folders: readonly Folder[]): Promise<Association[]>;
}

/**
 * This process's latest commits, which the indexer would otherwise read back from the store. They form a chain in
 * which each directly follows the one before, and serve only a snapshot whose head is one of them.
 */
export class RecentCommits {
  #chain: { commit: Commit; bytes: number }[] = [];
  #bytes = 0;
  /** One folder's associations, as of the chain's last commit. */
  #associations: { folderId: string; list: Association[] } | undefined;

  add(commit: Commit): void {
    if (commit.follows !== this.#lastId) [this.#chain, this.#bytes, this.#associations] = [[], 0, undefined];
    if (this.#associations) this.#associations.list = applied(commit, this.#associations);
    const bytes = bytesOf(commit);
    this.#chain.push({ commit: { ...commit, records: [] }, bytes });
    this.#bytes += bytes;
    while (this.#bytes > MAX_BYTES) this.#dropOldest();
  }

  /** Drops the commits before the last one that ends at or before position `seq`. */
  forgetBefore(seq: number): void {
    while ((this.#chain[1]?.commit.head.seq ?? seq + 1) <= seq) this.#dropOldest();
  }

  readsOf(reader: Reader): CachedReads {
    const { commitId } = reader.head;
    const end = this.#chain.findLastIndex(({ commit }) => commit.head.commitId === commitId) + 1;
    const commits = this.#chain.slice(0, end).map(({ commit }) => commit);
    const journal = commits.flatMap(({ changes }) => changes);
    let folders: Map<string, Folder> | undefined;
    return {
      changes: async (afterSeq, limit) => {
        const from = afterSeq + 1 - (journal[0]?.seq ?? Number.POSITIVE_INFINITY);
        return from >= 0 ? journal.slice(from, from + limit) : reader.snapshot.changes(afterSeq, limit);
      },
      peek: (id) => {
        folders ??= latestFolders(commits);
        return folders.get(id);
      },
      associationsOf: (wanted) => this.#associationsOf(reader, wanted),
    };
  }

  async #associationsOf(reader: Reader, folders: readonly Folder[]): Promise<Association[]> {
    const large = folders.find(({ associationCount }) => associationCount >= MANY_ASSOCIATIONS);
    if (!large) return reader.associationsOf(folders);
    const isCurrent = (): boolean => this.#lastId === reader.head.commitId;
    const kept = isCurrent() && this.#associations?.folderId === large.id ? this.#associations.list : undefined;
    const list = kept ?? (await reader.associationsOf([large]));
    if (!kept && isCurrent() && refBytes(list) <= MAX_BYTES) this.#associations = { folderId: large.id, list };
    return list.concat(await reader.associationsOf(folders.filter((folder) => folder !== large)));
  }

  get #lastId(): string | null {
    return this.#chain.at(-1)?.commit.head.commitId ?? null;
  }

  #dropOldest(): void {
    this.#bytes -= this.#chain.shift()?.bytes ?? 0;
  }
}

function latestFolders(commits: readonly Commit[]): Map<string, Folder> {
  const folders = new Map<string, Folder>();
  for (const { inserted, replaced, purged } of commits) {
    for (const folder of [...inserted, ...replaced]) folders.set(folder.id, folder);
    for (const id of purged) folders.delete(id);
  }
  return folders;
}

function applied(commit: Commit, { folderId, list }: { folderId: string; list: Association[] }): Association[] {
  const isOwn = (association: Association): boolean => association.folderId === folderId;
  const [added, removed] = [commit.associated.filter(isOwn), commit.dissociated.filter(isOwn)];
  if (added.length + removed.length === 0) return list;
  const [refs, keys] = [new Set(removed.map(({ ref }) => ref)), new Set(removed.map(associationKey))];
  return list.filter((one) => !refs.has(one.ref) || !keys.has(associationKey(one))).concat(added);
}

function bytesOf({ inserted, replaced, associated, dissociated, changes }: Commit): number {
  let bytes = 500 + refBytes(associated) + refBytes(dissociated);
  for (const folder of [...inserted, ...replaced]) bytes += approximateBytes(folder);
  // A change may hold a large value that no folder has any more.
  for (const change of changes) bytes += change.kind === 'created' ? 500 : JSON.stringify(change).length;
  return bytes;
}

function refBytes(associations: readonly Association[]): number {
  return associations.reduce((sum, { ref }) => sum + 150 + ref.length, 0);
}
