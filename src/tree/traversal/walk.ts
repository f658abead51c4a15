import type { Reader } from '../db/reader.ts';
import { type ChildQuery, hasMore, type Slice } from '../db/store.ts';
import { below, type Lineage } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';

export interface WalkOptions {
  /** The size of a batch. */
  limit?: number;
  /** False asks for the children of every folder, also of those whose height says that they have none. */
  trustHeights?: boolean;
  /** Only nodes of these kinds, and what lies below those. Without it, all. */
  kinds?: ChildQuery['kinds'];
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
  const { limit, kinds, trustHeights = true } = options;
  const parents = new Map(
    tops.filter((top) => !trustHeights || top?.folder.height !== 0).map((top) => [top?.folder.id ?? null, top]),
  );
  if (parents.size === 0) return;
  for await (const children of childPages(source, { parentIds: [...parents.keys()], kinds, limit })) {
    const batch = children.map((child) => below(parents.get(child.parentId) ?? null, child));
    yield batch;
    yield* walkBelow(source, batch, options);
  }
}

/** All children that a query selects, in pages, none of them empty. Every walk through the tree is built on it. */
export async function* childPages(
  source: Pick<Reader, 'children'>,
  query: Omit<ChildQuery, 'limit'> & { limit?: number },
): AsyncGenerator<Folder[]> {
  for (let { after, limit = 2000 } = query; query.parentIds.length > 0; ) {
    const page: Slice<Folder> = await source.children({ ...query, after, limit });
    if (page.length > 0) yield page;
    if (!hasMore(page, limit)) return;
    after = page.at(-1);
  }
}
