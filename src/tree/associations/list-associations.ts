import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import { FoldexError } from '../../common/errors.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { FOLDERS_ONLY } from '../model/kinds.ts';
import { below, foldersOf, holdsFor, isWithin, type Lineage, variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import type { AssociationsInput } from '../model/requests.ts';
import type { AssociationView, Page } from '../model/responses.ts';
import { isInView } from '../schedules/live-children.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';
import { byFolder } from './associations.ts';
import { grouped, holderOf } from './read-groups.ts';
import { RefCounter } from './ref-counts.ts';

/** `route` has the id and position of each folder from below the top down to `folderId`, so that it outlives them. */
const Cursor = z.object({
  folderId: z.string(),
  ref: z.string(),
  position: z.string().optional(),
  route: z.array(z.tuple([z.string(), z.string()])).optional(),
});
type Cursor = z.infer<typeof Cursor>;

type Input = z.output<typeof AssociationsInput>;

interface Listed {
  link: Association;
  lineage: Lineage;
}

/** The associations that hold at the point, by folder in the manual order, and then by ref or position. */
export async function listAssociations(
  context: ReadContext,
  top: Lineage,
  input: Input,
): Promise<Page<AssociationView>> {
  const { space } = context.reader.schema;
  const after = decodeCursor(
    Cursor.refine(({ position }) => (position !== undefined) === (input.sort === 'position')),
    input.cursor,
  );
  const cursorOf = ({ link: { folderId, ref, position = '' }, lineage }: Listed): Cursor => ({
    folderId,
    ref,
    route: routeTo(lineage, top),
    ...(input.sort === 'position' && { position }),
  });
  const { items, nextCursor } = await takePage(listed(context, top, input, after), input.limit, cursorOf);
  return {
    items: items.map(({ link: { ref, folderId, key, rank } }) => ({
      ref,
      folderId,
      ...(key !== null && { dim: space.dimOf(key) }),
      ...(rank === 0 && { primary: true as const }),
    })),
    nextCursor,
    ...(input.count && { total: await countAssociations(context, top, input) }),
  };
}

async function* listed(context: ReadContext, top: Lineage, input: Input, after?: Cursor): AsyncGenerator<Listed> {
  for await (const lineage of input.recursive ? foldersFrom(context, top, after) : [top]) {
    const { folder } = lineage;
    const variant = variantAt(folder, context.point);
    if (!variant || folder.associationCount === 0) continue;
    const query = {
      folderIds: [folder.id],
      byPosition: input.sort === 'position',
      after: folder.id === after?.folderId ? after : undefined,
    };
    for await (const groups of grouped(context.reader, query, input.limit)) {
      const links = groups.flatMap(
        (group) => group.find(({ key }) => key === null) ?? group.find((link) => holdsFor(link, variant)) ?? [],
      );
      const earlier = input.distinct && lineage !== top ? await listedEarlier(context, top, lineage, links) : undefined;
      for (const link of links) if (!earlier?.has(link.ref)) yield { link, lineage };
    }
  }
}

/** The refs among `links` that a folder of the subtree has which comes before `lineage`. So no cursor has to list them. */
async function listedEarlier(
  context: ReadContext,
  top: Lineage,
  lineage: Lineage,
  links: Association[],
): Promise<Set<string>> {
  const placeOf = (at: Lineage): string =>
    foldersOf(at)
      .map(({ position }) => position)
      .join(' ');
  const place = placeOf(lineage);
  const earlier = new Set<string>();
  const all = links.length > 0 ? await context.reader.associations({ refs: links.map(({ ref }) => ref) }) : [];
  const visits = [...byFolder(all).values()].map(async (group) => {
    const { holder, holding } = await holderOf(context, group);
    if (!holder || !isWithin(holder, top.folder.id) || placeOf(holder) >= place) return;
    if (holder.folder.id === top.folder.id || !holder.folder.kind) for (const { ref } of holding) earlier.add(ref);
  });
  await Promise.all(visits);
  return earlier;
}

async function countAssociations(context: ReadContext, top: Lineage, input: Input): Promise<number> {
  if (input.recursive && input.distinct) return new RefCounter().count(context, top);
  let count = 0;
  for await (const _ of listed(context, top, { ...input, limit: 10_000 })) count++;
  return count;
}

function routeTo(lineage: Lineage, top: Lineage): Cursor['route'] {
  return foldersOf(lineage)
    .slice(top.depth)
    .map(({ id, position }) => [id, position]);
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
  const traversal = new Traversal(reader, stack, undefined, FOLDERS_ONLY);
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
