import type { ReadContext } from '../db/reader.ts';
import { type ChildQuery, cut, hasMore, type Slice } from '../db/store.ts';
import { kindOf, type NodeKind } from '../model/kinds.ts';
import { variantAt } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { isHidden } from '../model/schedules.ts';
import { timetableOf } from './timetable.ts';

/** Whether a read that shows a folder's parent shows the folder too. */
export function isInView({ caller, point }: ReadContext, folder: Folder): boolean {
  return !!variantAt(folder, point) && (caller.liveAt === undefined || !isHidden(folder, point, caller.liveAt));
}

/** The ids of the children that the live view leaves out. In the other view there are none. */
export async function hiddenChildren(
  { reader, caller, point }: ReadContext,
  parentId: string | null,
  kinds: readonly NodeKind[],
): Promise<Set<string>> {
  if (caller.liveAt === undefined) return new Set();
  const hidden = (await timetableOf(reader)).hiddenAt(point, caller.liveAt).byParent.get(parentId) ?? [];
  return new Set(hidden.filter((child) => kinds.includes(kindOf(child))).map(({ id }) => id));
}

/** `reader.children`, without those that the live view leaves out. */
export async function childrenInView(context: ReadContext, query: ChildQuery): Promise<Slice<Folder>> {
  if (context.caller.liveAt === undefined) return context.reader.children(query);
  const found: Folder[] = [];
  for (let { after, limit } = query; ; limit = Math.max(limit, 250)) {
    const page: Slice<Folder> = await context.reader.children({ ...query, after, limit });
    found.push(...page.filter((child) => isInView(context, child)));
    if (found.length >= query.limit || !hasMore(page, limit)) return found.slice(0, query.limit);
    if (page.isCut && found.length > 0) return cut(found, true);
    after = page.at(-1);
  }
}

export async function hasChildrenInView(
  context: ReadContext,
  folder: Folder,
  kinds: readonly NodeKind[],
): Promise<boolean> {
  const { reader, point } = context;
  if (!(await reader.hasChildren(folder, point, kinds))) return false;
  if ((await hiddenChildren(context, folder.id, kinds)).size === 0) return true;
  return (await childrenInView(context, { parentIds: [folder.id], keys: point.chain, kinds, limit: 1 })).length > 0;
}
