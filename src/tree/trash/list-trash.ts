import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import type { ReadContext } from '../db/reader.ts';
import { hasMore, type Records } from '../db/store.ts';
import { foldersOf, pathOf } from '../model/lineage.ts';
import { TRASH } from '../model/model.ts';
import { kindsIn, type TrashInput } from '../model/requests.ts';
import type { Page, TrashView } from '../model/responses.ts';
import { may } from '../permissions/caller.ts';
import { maySeeVariant } from '../permissions/visibility.ts';
import { placeAt, seqOf, TRASH_ENTRY, type TrashEntry } from './trash.ts';

/** The entries that the caller could read before they were deleted, newest first. */
export async function listTrash(
  context: ReadContext,
  records: Records,
  input: z.output<typeof TrashInput>,
): Promise<Page<TrashView>> {
  const kinds = kindsIn(input);
  async function* all(): AsyncGenerator<{ order: string; view: TrashView }> {
    for (let before = decodeCursor(z.string(), input.cursor); ; ) {
      const page = await records.list<TrashEntry>(TRASH_ENTRY, {
        before,
        descending: true,
        limit: input.limit + 1,
        isBounded: true,
      });
      const waiting = page.filter(({ value }) => kinds.includes(value.nodeKind ?? 'folder'));
      for await (const { length } of context.reader.idRuns(waiting.map(({ value }) => value.folderId))) {
        const views = waiting.splice(0, length).map(async ({ value: entry }) => {
          const view = entry.isPurging ? undefined : await trashView(context, entry);
          return view ? [{ order: entry.order, view }] : [];
        });
        yield* (await Promise.all(views)).flat();
      }
      before = page.at(-1)?.id;
      if (!hasMore(page, input.limit + 1)) return;
    }
  }
  const { items, nextCursor } = await takePage(all(), input.limit, ({ order }) => order);
  return { items: items.map(({ view }) => view), nextCursor };
}

async function trashView(context: ReadContext, entry: TrashEntry): Promise<TrashView | undefined> {
  const { reader, caller, point } = context;
  const { space } = reader.schema;
  let keys = entry.kind === 'variant' ? [entry.key] : [...point.chain, ...entry.variants.map(({ key }) => key)];
  const place = await placeAt(reader, entry.folderId, seqOf(entry));
  if (!caller.admin) {
    if (!place) return undefined;
    keys = keys.filter((key) => maySeeVariant(context, place, key));
  }
  const title = keys.map((key) => entry.variants.find((variant) => variant.key === key)?.title).find(Boolean);
  if (title === undefined) return undefined;
  const { id, kind, folderId, deletedAt, deletedBy } = entry;
  // The path at the time of the deletion may lead through folders that the caller cannot read.
  const isStranded = !place || foldersOf(place)[0]?.id === TRASH;
  const path = isStranded && may(caller, 'read', null, point) ? entry.path : pathOf(place ?? null);
  return {
    id,
    kind,
    nodeKind: entry.nodeKind ?? 'folder',
    folderId,
    title,
    path,
    dim: entry.kind === 'variant' ? space.dimOf(entry.key) : null,
    deletedAt,
    deletedBy,
  };
}
