import { below, type Lineage } from './lineage.ts';
import type { Folder } from './model.ts';
import type { Reader } from './reader.ts';

/**
 * All folders below `top` (`null`: the whole tree) in batches, each after its parent, with memory bounded by depth.
 * It reads the snapshot, so in a transaction it misses that transaction's writes; `Traversal` sees them.
 */
export function walk(reader: Reader, top: Lineage | null, batchSize = 2000): AsyncGenerator<Lineage[]> {
  return walkBelow(reader.snapshot, [top], batchSize);
}

/** `walk` for several subtrees at once, reading children from `source`. */
export async function* walkBelow(
  source: Pick<Reader, 'children'>,
  tops: readonly (Lineage | null)[],
  limit = 2000,
): AsyncGenerator<Lineage[]> {
  const parents = new Map(tops.filter((top) => top?.folder.height !== 0).map((top) => [top?.folder.id ?? null, top]));
  if (parents.size === 0) return;
  for (let after: Folder | undefined; ; ) {
    const children: Folder[] = await source.children({ parentIds: [...parents.keys()], after, limit });
    const batch = children.map((child) => below(parents.get(child.parentId) ?? null, child));
    if (batch.length > 0) yield batch;
    yield* walkBelow(source, batch, limit);
    if (children.length < limit) return;
    after = children.at(-1);
  }
}
