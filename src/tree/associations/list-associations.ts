import { z } from 'zod';
import { decodeCursor, takePage } from '../../common/cursor.ts';
import { FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import type { AssociationQuery } from '../db/store.ts';
import { foldersOf, holdsFor, isWithin, type Lineage, variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import type { AssociationsInput, PageInput } from '../model/requests.ts';
import type { AssociationView, Page } from '../model/responses.ts';
import { canRead } from '../permissions/visibility.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';

const Cursor = z.object({ folderId: z.string(), ref: z.string() });
type Cursor = z.infer<typeof Cursor>;

/** The associations that hold at the point, by folder in the manual order and then by ref. */
export function listAssociations(
  context: ReadContext,
  top: Lineage,
  input: z.output<typeof AssociationsInput>,
): Promise<Page<AssociationView>> {
  const after = decodeCursor(Cursor, input.cursor);
  async function* all(): AsyncGenerator<AssociationView> {
    for await (const folder of input.recursive ? foldersFrom(context, top, after?.folderId) : [top.folder]) {
      const variant = variantAt(folder, context.point);
      if (!variant || folder.associationCount === 0) continue;
      const query = { folderIds: [folder.id], after: folder.id === after?.folderId ? after : undefined };
      for await (const groups of grouped(context.reader, query, input.limit)) {
        for (const group of groups) {
          const holding = group.filter((association) => holdsFor(association, variant));
          const [first] = holding;
          const dim = holding.some(({ key }) => key === null)
            ? undefined
            : context.reader.schema.space.dimOf(variant.key);
          if (first) yield { ref: first.ref, folderId: folder.id, ...(dim && { dim }) };
        }
      }
    }
  }
  return takePage(all(), input.limit, ({ folderId, ref }): Cursor => ({ folderId, ref }));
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
  async function* all(): AsyncGenerator<Lineage> {
    for await (const groups of grouped(reader, { ref, after: folderId ? { folderId, ref } : undefined }, input.limit)) {
      yield* (await Promise.all(groups.map(holder))).filter((lineage) => !!lineage);
    }
  }
  return takePage(all(), input.limit, ({ folder }) => folder.id);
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

/** The visible folders of a subtree depth first, starting with `startId`. */
async function* foldersFrom(
  { reader, point }: ReadContext,
  top: Lineage,
  startId = top.folder.id,
): AsyncGenerator<Folder> {
  const start = await reader.lineage(startId);
  const line = start && isWithin(start, top.folder.id) ? foldersOf(start).slice(top.depth - 1) : [];
  if (!start || line.length === 0 || !line.every((folder) => variantAt(folder, point))) {
    throw new FoldexError(
      'cursor_expired',
      'The folder at this cursor has left the subtree. Start again without a cursor.',
    );
  }
  const stack = line.map(({ id }, index): Frame<null> => ({ id, after: line[index + 1]?.position, note: null }));
  const traversal = new Traversal(reader, stack);
  yield start.folder;
  for (let visit = await traversal.next(); visit; visit = await traversal.next()) {
    const { folder } = visit.lineage;
    if (visit.kind === 'end' || !variantAt(folder, point)) continue;
    yield folder;
    if (folder.height > 0) traversal.open(folder.id, null);
  }
}
