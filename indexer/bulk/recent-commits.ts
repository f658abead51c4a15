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
  /** Each folder that the chain has written, as its last commit there left it. */
  readonly #folders = new Map<string, { folder: Folder; commit: Commit }>();
  /** One folder's associations, as of the chain's last commit. */
  #associations: { folderId: string; list: Association[] } | undefined;

  add(commit: Commit): void {
    if (commit.follows !== this.#lastId) {
      [this.#chain, this.#bytes, this.#associations] = [[], 0, undefined];
      this.#folders.clear();
    }
    if (this.#associations) this.#associations.list = applied(commit, this.#associations);
    const [kept, bytes] = [{ ...commit, records: [] }, bytesOf(commit)];
    this.#chain.push({ commit: kept, bytes });
    for (const folder of [...commit.inserted, ...commit.replaced])
      this.#folders.set(folder.id, { folder, commit: kept });
    for (const id of commit.purged) this.#folders.delete(id);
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
    const seen = new Set(commits);
    return {
      changes: async (afterSeq, limit) => {
        const journal = commits
          .filter(({ head, changes }) => head.seq > afterSeq && head.seq - changes.length < afterSeq + limit)
          .flatMap(({ changes }) => changes);
        if (commits.length > 0 && afterSeq >= reader.head.seq) return [];
        const from = afterSeq + 1 - (journal[0]?.seq ?? Number.POSITIVE_INFINITY);
        return from >= 0 ? journal.slice(from, from + limit) : reader.snapshot.changes(afterSeq, limit);
      },
      peek: (id) => {
        const latest = this.#folders.get(id);
        return latest && seen.has(latest.commit) ? latest.folder : undefined;
      },
      associationsOf: async (wanted) => {
        const { known, others } = addedIn(commits, wanted);
        return known.concat(await this.#associationsOf(reader, others));
      },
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
    const oldest = this.#chain.shift();
    if (!oldest) return;
    this.#bytes -= oldest.bytes;
    for (const { id } of [...oldest.commit.inserted, ...oldest.commit.replaced])
      if (this.#folders.get(id)?.commit === oldest.commit) this.#folders.delete(id);
  }
}

/** The associations of those folders that got all of theirs in these commits, as in a first import; and the other folders. */
function addedIn(commits: readonly Commit[], folders: readonly Folder[]): { known: Association[]; others: Folder[] } {
  const holders = folders.filter(({ associationCount }) => associationCount > 0);
  const added = new Map(holders.map(({ id }): [string, Association[]] => [id, []]));
  for (const { associated, dissociated } of holders.length > 0 ? commits : []) {
    for (const { folderId } of dissociated) added.delete(folderId);
    for (const association of associated) added.get(association.folderId)?.push(association);
  }
  const isWhole = ({ id, associationCount }: Folder): boolean => added.get(id)?.length === associationCount;
  return {
    known: holders.filter(isWhole).flatMap(({ id }) => added.get(id) ?? []),
    others: holders.filter((folder) => !isWhole(folder)),
  };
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
