import { Cache } from '../../common/cache.ts';
import type { Schema } from '../../schema/schema.ts';
import { type Derived, followJournal } from '../db/follow-journal.ts';
import type { ReadContext } from '../db/reader.ts';
import { shownVariant, viewsOf } from '../folders/views.ts';
import { FOLDERS_ONLY, type NodeKind } from '../model/kinds.ts';
import { holdsFor, type Lineage } from '../model/lineage.ts';
import type { Change } from '../model/model.ts';
import type { FolderView } from '../model/responses.ts';
import { isInView } from '../schedules/live-children.ts';
import { timetableOf } from '../schedules/timetable.ts';
import { preorder } from '../traversal/preorder.ts';
import { byFolder } from './associations.ts';

/** By folder id. Folders without refs are left out. */
type Counts = ReadonlyMap<string, number>;

const countsBySchema = new WeakMap<Schema, Cache<Derived<Counts>>>();

/** Counts refs for one answer. A subtree is counted once, and then serves all folders in it. */
export class RefCounter {
  readonly #byTop = new Map<string, Counts>();

  /** The different refs that hold at the point in the folder, and in all that the context's view shows below it. */
  async count(context: ReadContext, lineage: Lineage): Promise<number> {
    if (lineage.folder.kind) return (await countSubtree(context, lineage)).get(lineage.folder.id) ?? 0;
    let counts: Counts | undefined;
    for (let at: Lineage | null = lineage; at && !counts; at = at.parent) counts = this.#byTop.get(at.folder.id);
    if (!counts) {
      counts = await cachedCounts(context, lineage);
      this.#byTop.set(lineage.folder.id, counts);
    }
    return counts.get(lineage.folder.id) ?? 0;
  }
}

/** The folders' views, with `refCount` when there is a counter. */
export async function countedViews(
  context: ReadContext,
  lineages: readonly Lineage[],
  childKinds: readonly NodeKind[],
  counter?: RefCounter,
): Promise<FolderView[]> {
  const views = await viewsOf(context, lineages, childKinds);
  if (!counter) return views;
  for (const [index, lineage] of lineages.entries())
    (views[index] as FolderView).refCount = await counter.count(context, lineage);
  return views;
}

async function cachedCounts(context: ReadContext, top: Lineage): Promise<Counts> {
  const { reader, caller, point } = context;
  const cache = countsBySchema.get(reader.schema) ?? new Cache<Derived<Counts>>(() => 64 * 1024);
  countsBySchema.set(reader.schema, cache);
  const period = caller.liveAt === undefined ? 'all' : (await timetableOf(reader)).periodAt(caller.liveAt);
  const key = `${top.folder.id} ${point.label} ${period}`;
  const make = (): Promise<Counts> => countSubtree(context, top);
  const derived = followJournal(reader, cache.get(key), {
    make,
    update: async (_, before, changes) => (changes.some(mayChangeCounts) ? make() : before),
  });
  if (derived !== cache.get(key)) cache.set(key, derived);
  return derived.value;
}

function mayChangeCounts({ kind, fields }: Change): boolean {
  // Any schedule may shift the numbers of the periods, also that of a new or a purged folder.
  if (fields.some(({ field }) => field === 'schedule')) return true;
  if (kind !== 'updated') return kind !== 'created';
  return fields.some(({ field, from, to }) => field === 'title' && (from === null || to === null));
}

/** One walk, depth first. A ref is new to each open folder that was entered after the ref was last seen. */
async function countSubtree(context: ReadContext, top: Lineage): Promise<Counts> {
  const counts = new Map<string, number>();
  const lastSeen = new Map<string, number>();
  const open: { id: string; enteredAt: number }[] = [];
  let clock = 0;
  for await (const batch of preorder(context.reader, [top], {
    kinds: FOLDERS_ONLY,
    keep: ({ folder }) => isInView(context, folder),
  })) {
    const links = byFolder(await context.reader.associationsOf(batch.map(({ folder }) => folder)));
    for (const { folder, depth } of batch) {
      open.length = depth - top.depth;
      open.push({ id: folder.id, enteredAt: ++clock });
      const variant = shownVariant(folder, context.point);
      for (const { ref } of links.get(folder.id)?.filter((link) => holdsFor(link, variant)) ?? []) {
        const seenAt = lastSeen.get(ref) ?? 0;
        for (const { id, enteredAt } of open) if (enteredAt > seenAt) counts.set(id, (counts.get(id) ?? 0) + 1);
        lastSeen.set(ref, clock);
      }
    }
  }
  return counts;
}
