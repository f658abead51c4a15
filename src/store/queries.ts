import { byPlace, type ChildQuery, cut, hasMore, type Slice } from '../tree/db/store.ts';
import { NODE_KINDS, type NodeKind } from '../tree/model/kinds.ts';
import type { Association, Folder } from '../tree/model/model.ts';

/** Both stores write a `null` parent and a `null` variant key as text, which their indexes can order. */
export const storedParent = (parentId: string | null): string => parentId ?? '';
export const storedKey = (key: Association['key']): string => key ?? '*';
const associationKeyOf = (stored: string): Association['key'] => (stored === '*' ? null : stored);

/** Reads children of these parents; with `position`, only those past it; with `kind`, only those of that kind. */
type ChildRange = (
  parents: string[],
  position: string | undefined,
  limit: number,
  kind?: NodeKind,
) => Promise<Slice<Folder>>;

/** Answers a query from plain ranges of an index: one for each of its kinds, which are then merged. */
export async function childrenInRanges(query: ChildQuery, read: ChildRange): Promise<Slice<Folder>> {
  const { kinds = NODE_KINDS, descending, limit } = query;
  if (kinds.length === NODE_KINDS.length) return childrenOfKind(query, read);
  const slices: Slice<Folder>[] = [];
  for (const kind of kinds)
    slices.push(await childrenOfKind(query, (...range) => read(range[0], range[1], range[2], kind)));
  if (slices.length === 1) return slices[0] as Slice<Folder>;
  const merged = slices.flat().sort((a, b) => (descending ? byPlace(b, a) : byPlace(a, b)));
  // Past the end of a slice that was cut, children of its kind would be missing.
  const end = merged.findIndex((child) => slices.some((slice) => slice.isCut && slice.at(-1) === child));
  return cut(merged.slice(0, end < 0 ? limit : Math.min(end + 1, limit)), end >= 0);
}

/** Reads two ranges: the rest of one parent, then the parents after it. */
async function childrenOfKind(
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

export function toAssociation(
  folderId: string,
  ref: string,
  key: string,
  position?: string,
  rank?: number | null,
): Association {
  return {
    folderId,
    ref,
    key: associationKeyOf(key),
    ...(position && { position }),
    ...(typeof rank === 'number' && { rank }),
  };
}
