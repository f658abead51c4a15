import { type ChildQuery, cut, hasMore, type Slice } from '../tree/db/store.ts';
import type { Association, Folder } from '../tree/model/model.ts';

/** Both stores write a `null` parent and a `null` variant key as text, which their indexes can order. */
export const storedParent = (parentId: string | null): string => parentId ?? '';
export const storedKey = (key: Association['key']): string => key ?? '*';
export const associationKeyOf = (stored: string): Association['key'] => (stored === '*' ? null : stored);

/** Reads children of these parents; with `position`, only those past it. */
type ChildRange = (parents: string[], position: string | undefined, limit: number) => Promise<Slice<Folder>>;

/** Answers a query as two plain ranges of the index: the rest of one parent, then the parents after it. */
export async function childrenInRanges(
  { parentIds, after, descending, limit }: ChildQuery,
  read: ChildRange,
): Promise<Slice<Folder>> {
  const parents = parentIds.map(storedParent);
  if (!after) return read(parents, undefined, limit);
  const start = storedParent(after.parentId);
  const rest = parents.includes(start) ? await read([start], after.position, limit) : [];
  const later = parents.filter((parent) => (descending ? parent < start : parent > start));
  if (hasMore(rest, limit) || later.length === 0) return rest;
  const next = await read(later, undefined, limit - rest.length);
  return cut([...rest, ...next], next.isCut);
}

/** `idAt` gives the id that lies `offset` ids past the first one above `after`; `countFrom` counts those above it. */
export async function cutIntoRanges(
  size: number,
  idAt: (after: string, offset: number) => Promise<string | undefined>,
  countFrom: (after: string) => Promise<number>,
): Promise<{ after: string; count: number }[]> {
  const ranges: { after: string; count: number }[] = [];
  for (let after: string | undefined = ''; after !== undefined; ) {
    const last: string | undefined = await idAt(after, size - 1);
    const count = last === undefined ? await countFrom(after) : size;
    if (count > 0) ranges.push({ after, count });
    after = last;
  }
  return ranges;
}
