import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../common/cursor.ts';
import type { ReadContext } from '../db/reader.ts';
import { hasMore, READ_BYTES } from '../db/store.ts';
import { kindOf, type NodeKind } from '../model/kinds.ts';
import { below, type Lineage, variantAt } from '../model/lineage.ts';
import type { ChildrenInput } from '../model/requests.ts';
import { kindsIn } from '../model/requests.ts';
import type { Page } from '../model/responses.ts';
import { may } from '../permissions/caller.ts';
import { hidesItems, readableChildren } from '../permissions/readable-children.ts';
import { topFolders } from '../permissions/top-folders.ts';
import { childrenInView, hiddenChildren } from '../schedules/live-children.ts';
import { countBefore, type Rank, rankOf, rankOrder, type SortField, sortedChildren } from './child-order.ts';
import { ancestryBytes } from './views.ts';

/** One page of the children that are visible at the point. A cursor holds a place in the order, so it outlives edits. */
export async function listChildren(
  context: ReadContext,
  parent: Lineage | null,
  input: Omit<z.output<typeof ChildrenInput>, 'fields' | 'counts'>,
): Promise<Page<Lineage>> {
  const { reader, caller, point } = context;
  const { sort } = input;
  const kinds = kindsIn(input);
  const limit = Math.min(input.limit, Math.ceil(READ_BYTES / ancestryBytes(parent, point)));
  const field = sort.replace('-', '') as SortField;
  const descending = sort.startsWith('-');
  const after = decodeCursor(
    Cursor.refine(([of]) => of === sort),
    input.cursor,
  )?.[1];
  const parentId = parent?.folder.id ?? null;
  const pageOf = (items: Lineage[], last: Rank | undefined, total: number | undefined): Page<Lineage> => ({
    items,
    nextCursor: last ? encodeCursor([sort, last]) : null,
    ...(input.count && { total }),
  });
  if (parent?.folder.height === 0) return pageOf([], undefined, 0);

  const tops = may(caller, 'read', parent, point) ? undefined : await topFolders(context);
  const hidden = await hiddenChildren(context, parentId, kinds);
  const isFiltered = !tops && hidesItems(caller, kinds);
  if (field === 'position' && !tops && !isFiltered) {
    const place = after && { parentId, position: after[0] };
    const found = await childrenInView(context, {
      parentIds: [parentId],
      keys: point.chain,
      kinds,
      after: place,
      descending,
      limit: limit + 1,
    });
    const last = hasMore(found, limit + 1) ? found.slice(0, limit).at(-1) : undefined;
    const total = input.count
      ? (await reader.snapshot.countChildren(parentId, point.chain, kinds)) - hidden.size
      : undefined;
    return pageOf(
      found.slice(0, limit).map((child) => below(parent, child)),
      last && rankOf(last, field, point),
      total,
    );
  }

  const compare = rankOrder(field, point);
  const all =
    tops
      ?.filter(({ folder }) => kinds.includes(kindOf(folder)))
      .map(({ folder }) => rankOf(folder, field, point))
      .sort(compare) ??
    (isFiltered
      ? (await readableRanks(context, parent, kinds, field)).sort(compare)
      : await sortedChildren(reader, parentId, field, point, kinds));
  const ranks = hidden.size > 0 ? all.filter(([, id]) => !hidden.has(id)) : all;
  const window = windowOf(ranks, after, compare, descending, limit + 1);
  const ids = await reader.leadingIds(window.slice(0, limit).map(([, id]) => id));
  const found = await Promise.all(ids.map((id) => reader.lineage(id)));
  const isListed = (lineage?: Lineage): lineage is Lineage =>
    !!lineage && (!!tops || (lineage.folder.parentId === parentId && !!variantAt(lineage.folder, point)));
  return pageOf(found.filter(isListed), window.length > ids.length ? window[ids.length - 1] : undefined, ranks.length);
}

/** The children that a narrowed grant leaves. They differ by caller, so they are read anew for each page. */
async function readableRanks(
  context: ReadContext,
  parent: Lineage | null,
  kinds: readonly NodeKind[],
  field: SortField,
): Promise<Rank[]> {
  const ranks: Rank[] = [];
  for await (const children of readableChildren(context, parent, kinds))
    for (const child of children) ranks.push(rankOf(child, field, context.point));
  return ranks;
}

const Cursor = z.tuple([z.string(), z.tuple([z.string(), z.string()])]);

function windowOf(
  ranks: readonly Rank[],
  after: Rank | undefined,
  compare: (a: Rank, b: Rank) => number,
  descending: boolean,
  size: number,
): Rank[] {
  if (descending) {
    const end = after ? countBefore(ranks, after, compare) : ranks.length;
    return ranks.slice(Math.max(0, end - size), end).reverse();
  }
  const start = after ? countBefore(ranks, after, (a, b) => compare(a, b) || -1) : 0;
  return ranks.slice(start, start + size);
}
