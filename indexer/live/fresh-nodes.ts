import { Cache } from '../../src/common/cache.ts';
import { foldersOf, type Lineage } from '../../src/tree/model/lineage.ts';
import type { Change } from '../../src/tree/model/model.ts';
import type { LargeSubtree } from './changes.ts';

const ENTRY_BYTES = 120;
const CACHE_BYTES = 4 * 1024 * 1024;

/**
 * Knows the nodes that a large subtree need not write, because they were written for changes of their own, from a
 * snapshot that had the changes above them. An import that retitles every folder would otherwise write each twice.
 */
export class FreshNodes {
  /** By node: the position of the snapshot that it was written from. A node that is forgotten is written again. */
  readonly #writtenAt = new Cache<number>(() => ENTRY_BYTES, CACHE_BYTES);

  /** Notes that the nodes of these changes were sent from the snapshot at `seq`. */
  note(changes: readonly Change[], seq: number): void {
    for (const { folderId } of changes) if (folderId !== null) this.#writtenAt.set(folderId, seq);
  }

  /** Tells whether a node's documents are as new as each of these subtrees that it lies in. They come oldest first. */
  within(subtrees: readonly LargeSubtree[]): (node: Lineage) => boolean {
    const changedAt = new Map(subtrees.map(({ id, lastSeq }) => [id, lastSeq]));
    return ({ folder, parent }) => {
      const writtenAt = this.#writtenAt.get(folder.id);
      return writtenAt !== undefined && foldersOf(parent).every(({ id }) => (changedAt.get(id) ?? 0) <= writtenAt);
    };
  }
}
