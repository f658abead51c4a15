import type { ReadContext } from '../db/reader.ts';
import { isItem, type NodeKind } from '../model/kinds.ts';
import { below, type Lineage } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { childPages } from '../traversal/walk.ts';
import { type Caller, isNarrowed, may } from './caller.ts';

/** Whether some children of these kinds may be hidden from a caller who can read their parent. */
export function hidesItems(caller: Caller, kinds: readonly NodeKind[]): boolean {
  return isNarrowed(caller, 'read') && kinds.some((kind) => isItem({ kind }));
}

/** The children at the point that the caller may read, in pages, some of them empty. */
export async function* readableChildren(
  { reader, caller, point }: ReadContext,
  parent: Lineage | null,
  kinds: readonly NodeKind[],
): AsyncGenerator<Folder[]> {
  const query = { parentIds: [parent?.folder.id ?? null], keys: point.chain, kinds, limit: 500 };
  for await (const page of childPages(reader.snapshot, query))
    yield page.filter((child) => may(caller, 'read', below(parent, child), point));
}

export async function hasReadableChild(
  context: ReadContext,
  parent: Lineage,
  kinds: readonly NodeKind[],
): Promise<boolean> {
  if (parent.folder.height === 0) return false;
  for await (const children of readableChildren(context, parent, kinds)) if (children.length > 0) return true;
  return false;
}
