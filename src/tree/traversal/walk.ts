import type { Reader } from '../db/reader.ts';
import { below, type Lineage } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';

export interface WalkOptions {
  /** The size of a batch. */
  limit?: number;
  /** False asks for the children of every folder, also of those whose height says that they have none. */
  trustHeights?: boolean;
}

/**
 * All folders below `top` (`null`: the whole tree) in batches, each after its parent, with memory bounded by depth.
 * It reads the snapshot, so in a transaction it misses that transaction's writes.
 */
export function walk(reader: Reader, top: Lineage | null, options?: WalkOptions): AsyncGenerator<Lineage[]> {
  return walkBelow(reader.snapshot, [top], options);
}

/** `walk` for several subtrees at once. With a transaction as its `source`, it sees that transaction's writes. */
export async function* walkBelow(
  source: Pick<Reader, 'children'>,
  tops: readonly (Lineage | null)[],
  options: WalkOptions = {},
): AsyncGenerator<Lineage[]> {
  const { limit = 2000, trustHeights = true } = options;
  const parents = new Map(
    tops.filter((top) => !trustHeights || top?.folder.height !== 0).map((top) => [top?.folder.id ?? null, top]),
  );
  if (parents.size === 0) return;
  for (let after: Folder | undefined; ; ) {
    const children: Folder[] = await source.children({ parentIds: [...parents.keys()], after, limit });
    const batch = children.map((child) => below(parents.get(child.parentId) ?? null, child));
    if (batch.length > 0) yield batch;
    yield* walkBelow(source, batch, options);
    if (children.length < limit) return;
    after = children.at(-1);
  }
}
