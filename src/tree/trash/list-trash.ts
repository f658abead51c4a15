import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import type { ReadContext } from '../db/reader.ts';
import type { Records } from '../db/store.ts';
import type { PageInput } from '../model/requests.ts';
import type { Page, TrashView } from '../model/responses.ts';
import { maySeeVariant } from '../permissions/visibility.ts';
import { lastPlaceOf, TRASH_ENTRY, type TrashEntry } from './trash.ts';

/** The entries that the caller could read before they were deleted, newest first. */
export async function listTrash(
  context: ReadContext,
  records: Records,
  input: z.output<typeof PageInput>,
): Promise<Page<TrashView>> {
  async function* all(): AsyncGenerator<{ order: string; view: TrashView }> {
    for (let before = decodeCursor(z.string(), input.cursor); ; ) {
      const page = await records.list<TrashEntry>(TRASH_ENTRY, { before, descending: true, limit: input.limit + 1 });
      for (const { value: entry } of page) {
        const view = entry.isPurging ? undefined : await trashView(context, entry);
        if (view) yield { order: entry.order, view };
      }
      before = page.at(-1)?.id;
      if (page.length <= input.limit) return;
    }
  }
  const { items, nextCursor } = await takePage(all(), input.limit, ({ order }) => order);
  return { items: items.map(({ view }) => view), nextCursor };
}

async function trashView(context: ReadContext, entry: TrashEntry): Promise<TrashView | undefined> {
  const { reader, caller, point } = context;
  const { space } = reader.schema;
  let keys = entry.kind === 'variant' ? [entry.key] : [...point.chain, ...entry.variants.map(({ key }) => key)];
  if (!caller.admin) {
    const place = await lastPlaceOf(reader, entry.folderId);
    if (!place) return undefined;
    keys = keys.filter((key) => maySeeVariant(context, place, key));
  }
  const title = keys.map((key) => entry.variants.find((variant) => variant.key === key)?.title).find(Boolean);
  if (title === undefined) return undefined;
  const { id, kind, folderId, path, deletedAt, deletedBy } = entry;
  return {
    id,
    kind,
    folderId,
    title,
    path,
    dim: entry.kind === 'variant' ? space.dimOf(entry.key) : null,
    deletedAt,
    deletedBy,
  };
}
