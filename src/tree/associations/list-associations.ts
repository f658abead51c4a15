import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import { FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { type AssociationQuery, READ_BYTES } from '../db/store.ts';
import { ancestryBytes } from '../folders/views.ts';
import { below, foldersOf, holdsFor, isWithin, type Lineage, variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import type { AssociationsInput, PageInput } from '../model/requests.ts';
import type { AssociationView, Page } from '../model/responses.ts';
import { approximateBytes } from '../model/sizes.ts';
import { canRead } from '../permissions/visibility.ts';
import { isInView } from '../schedules/live-children.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';

/** `route` has the id and position of each folder from below the top down to `folderId`, so that it outlives them. */
const Cursor = z.object({
  folderId: z.string(),
  ref: z.string(),
  route: z.array(z.tuple([z.string(), z.string()])).optional(),
});
type Cursor = z.infer<typeof Cursor>;

/** The associations that hold at the point, by folder in the manual order and then by ref. */
export async function listAssociations(
  context: ReadContext,
  top: Lineage,
  input: z.output<typeof AssociationsInput>,
): Promise<Page<AssociationView>> {
  const after = decodeCursor(Cursor, input.cursor);
  async function* all(): AsyncGenerator<{ view: AssociationView; lineage: Lineage }> {
    for await (const lineage of input.recursive ? foldersFrom(context, top, after) : [top]) {
      const { folder } = lineage;
      const variant = variantAt(folder, context.point);
      if (!variant || folder.associationCount === 0 || (folder.kind && !canRead(context, lineage))) continue;
      const query = { folderIds: [folder.id], after: folder.id === after?.folderId ? after : undefined };
      for await (const groups of grouped(context.reader, query, input.limit)) {
        for (const group of groups) {
          const holding = group.filter((association) => holdsFor(association, variant));
          const [first] = holding;
          const dim = holding.some(({ key }) => key === null)
            ? undefined
            : context.reader.schema.space.dimOf(variant.key);
          if (first) yield { view: { ref: first.ref, folderId: folder.id, ...(dim && { dim }) }, lineage };
        }
      }
    }
  }
  const page = await takePage(
    all(),
    input.limit,
    ({ view: { folderId, ref }, lineage }): Cursor => ({ folderId, ref, route: routeTo(lineage, top) }),
  );
  return { ...page, items: page.items.map(({ view }) => view) };
}

function routeTo(lineage: Lineage, top: Lineage): Cursor['route'] {
  return foldersOf(lineage)
    .slice(top.depth)
    .map(({ id, position }) => [id, position]);
}

/** The folders that have a ref at the point, by id. */
export function listFoldersOf(
  context: ReadContext,
  ref: string,
  input: z.output<typeof PageInput>,
): Promise<Page<Lineage>> {
  const { reader, point } = context;
  const folderId = decodeCursor(z.string(), input.cursor);
  const holder = async (group: Association[]): Promise<Lineage | undefined> => {
    const lineage = await reader.lineage(group[0]?.folderId ?? '');
    const variant = lineage && canRead(context, lineage) && variantAt(lineage.folder, point);
    return variant && group.some((association) => holdsFor(association, variant)) ? lineage : undefined;
  };
  const bytesOf = ({ folder, parent }: Lineage): number => approximateBytes(folder) + ancestryBytes(parent, point);
  async function* all(): AsyncGenerator<Lineage> {
    for await (const groups of grouped(reader, { ref, after: folderId ? { folderId, ref } : undefined }, input.limit)) {
      for await (const ids of reader.idRuns(groups.map(([first]) => first?.folderId ?? ''))) {
        yield* (await Promise.all(groups.splice(0, ids.length).map(holder))).filter((lineage) => !!lineage);
      }
    }
  }
  return takePage(all(), input.limit, ({ folder }) => folder.id, { maxBytes: READ_BYTES, bytesOf });
}

/** Batches of groups, each with all associations of one folder and ref. */
async function* grouped(reader: Reader, query: AssociationQuery, wanted: number): AsyncGenerator<Association[][]> {
  const limit = wanted + LIMITS.points + 3;
  for (let { after } = query; ; ) {
    const page = await reader.associations({ ...query, after, limit });
    const groups: Association[][] = [];
    for (const [index, association] of page.entries()) {
      const previous = page[index - 1];
      if (previous?.folderId === association.folderId && previous.ref === association.ref)
        groups.at(-1)?.push(association);
      else groups.push([association]);
    }
    if (page.length < limit) return yield groups;
    // The limit may have cut the last group short, so the next page starts with it.
    yield groups.slice(0, -1);
    after = groups.at(-2)?.[0];
  }
}

/** The visible folders of a subtree depth first: from the cursor's folder, or from behind the place that it has left. */
async function* foldersFrom(context: ReadContext, top: Lineage, cursor?: Cursor): AsyncGenerator<Lineage> {
  const { reader } = context;
  const route = cursor ? (cursor.route ?? (await routeOfOldCursor(reader, top, cursor))) : [];
  const stack: Frame<null>[] = [];
  let start: Lineage | undefined = top;
  for (const [id, position] of route) {
    const parentId: string = start.folder.id;
    const child: Folder | undefined = await reader.folder(id);
    const isThere: boolean = child?.parentId === parentId && isInView(context, child);
    stack.push({ id: parentId, after: isThere ? child?.position : position, note: null });
    start = child && isThere ? below(start, child) : undefined;
    if (!start) break;
  }
  const traversal = new Traversal(reader, stack);
  if (start) {
    yield start;
    traversal.open(start.folder.id, null);
  }
  for (let visit = await traversal.next(); visit; visit = await traversal.next()) {
    const { folder } = visit.lineage;
    if (visit.kind === 'end' || !isInView(context, folder)) continue;
    yield visit.lineage;
    if (folder.height > 0) traversal.open(folder.id, null);
  }
}

/** The first release's cursors name only their folder. */
async function routeOfOldCursor(
  reader: Reader,
  top: Lineage,
  { folderId }: Cursor,
): Promise<NonNullable<Cursor['route']>> {
  const lineage = await reader.lineage(folderId);
  if (lineage && isWithin(lineage, top.folder.id)) return routeTo(lineage, top) ?? [];
  throw new FoldexError(
    'cursor_expired',
    'The folder at this cursor has left the subtree. Start again without a cursor.',
  );
}
