import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import { LIMITS, requireWithin } from '../../common/limits.ts';
import type { ReadContext } from '../db/reader.ts';
import { READ_BYTES } from '../db/store.ts';
import { boundedViews } from '../folders/lookup-many.ts';
import { ancestryBytes } from '../folders/views.ts';
import type { Lineage } from '../model/lineage.ts';
import type { Association } from '../model/model.ts';
import type { PageInput } from '../model/requests.ts';
import type { Page, RefFolders } from '../model/responses.ts';
import { approximateBytes } from '../model/sizes.ts';
import { byFolder, byRank } from './associations.ts';
import { grouped, holderOf } from './read-groups.ts';

/** The id of the last folder, with its rank if it has one. */
const Cursor = z.union([z.string(), z.tuple([z.string(), z.int()])]);

/** The folders that have a ref at the point: those that were set as a list in that order, and then the others by id. */
export async function listFoldersOf(
  context: ReadContext,
  ref: string,
  input: z.output<typeof PageInput>,
): Promise<Page<Lineage>> {
  const { reader, point } = context;
  const cursor = decodeCursor(Cursor, input.cursor);
  async function* batches(): AsyncGenerator<Association[][]> {
    if (typeof cursor !== 'string') {
      const last = cursor && { folderId: cursor[0], rank: cursor[1], ref, key: null };
      const ranked = (await reader.associations({ ref, isRanked: true })).sort(byRank);
      yield [...byFolder(ranked.filter((link) => !last || byRank(link, last) > 0)).values()];
    }
    const after = typeof cursor === 'string' ? { folderId: cursor, ref } : undefined;
    for await (const groups of grouped(reader, { ref, after }, input.limit))
      yield groups.filter(([first]) => first?.rank === undefined);
  }
  async function* all(): AsyncGenerator<Held> {
    for await (const groups of batches()) yield* holders(context, groups);
  }
  const page = await takePage(
    all(),
    input.limit,
    ({ holding: [link] }) => (link?.rank === undefined ? link?.folderId : [link.folderId, link.rank]),
    {
      maxBytes: READ_BYTES,
      bytesOf: ({ holder }) => approximateBytes(holder.folder) + ancestryBytes(holder.parent, point),
    },
  );
  return { ...page, items: page.items.map(({ holder }) => holder) };
}

/** All folders of each ref, in the order of `listFoldersOf`. */
export async function lookupRefs(
  context: ReadContext,
  refs: readonly string[],
  fields: readonly string[] | undefined,
): Promise<RefFolders[]> {
  const links = await context.reader.associations({ refs, limit: LIMITS.associations + 1 });
  requireWithin('associations', links.length, "The number of these refs' associations");
  const found = new Map(refs.map((ref): [string, Map<Lineage, Association>] => [ref, new Map()]));
  for await (const { holder, holding } of holders(context, [...byFolder(links).values()])) {
    for (const link of holding) found.get(link.ref)?.set(holder, link);
  }
  const view = boundedViews(context, fields);
  const items = refs.map(async (ref) => {
    const ranked = [...(found.get(ref) ?? [])].sort(([, a], [, b]) => byRank(a, b));
    return { ref, folders: await Promise.all(ranked.map(([holder]) => view(holder))) };
  });
  return Promise.all(items);
}

interface Held {
  holder: Lineage;
  holding: Association[];
}

/** Each group has associations of one folder. */
async function* holders(context: ReadContext, groups: Association[][]): AsyncGenerator<Held> {
  for await (const ids of context.reader.idRuns(groups.map(([first]) => first?.folderId ?? ''))) {
    const run = await Promise.all(groups.splice(0, ids.length).map((group) => holderOf(context, group)));
    for (const { holder, holding } of run) if (holder) yield { holder, holding };
  }
}
