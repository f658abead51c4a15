import type { z } from 'zod';
import { FoldexError } from '../common/errors.ts';
import { isUuid } from '../common/ids.ts';
import { fieldsError } from '../common/parse.ts';
import type { VariantKey } from '../dimensions/space.ts';
import type { ReadContext } from '../tree/db/reader.ts';
import { findFolder, folderNotFound } from '../tree/folders/locate.ts';
import { NODE_KINDS } from '../tree/model/kinds.ts';
import type { Change, FieldChange, Json } from '../tree/model/model.ts';
import type { ChangesInput } from '../tree/model/requests.ts';
import { kindsIn } from '../tree/model/requests.ts';
import type { ChangePage, ChangeView } from '../tree/model/responses.ts';
import { isNarrowed, may } from '../tree/permissions/caller.ts';
import { maySeeVariant, readablePoints } from '../tree/permissions/visibility.ts';
import { placeAt } from '../tree/trash/trash.ts';

/** How many pages of the journal one request searches for a change that the caller may see. */
const ROUNDS = 20;

/** The journal after a position, as far as the caller may read the folders where they are now. */
export async function listChanges(context: ReadContext, input: z.output<typeof ChangesInput>): Promise<ChangePage> {
  const { head, snapshot } = context.reader;
  if (input.cursor !== undefined && !/^\d{1,15}$/.test(input.cursor)) {
    throw fieldsError('invalid_request', [{ field: 'cursor', message: 'pass the nextCursor of the page before' }]);
  }
  let seq = input.cursor === undefined ? (input.after ?? head.trimmedSeq) : Number(input.cursor);
  if (seq < head.trimmedSeq || seq > head.seq) {
    const message = `The journal holds the changes after ${head.trimmedSeq}, up to ${head.seq}. Read the tree again, then follow from ${head.seq}.`;
    throw new FoldexError('cursor_expired', message, { oldest: head.trimmedSeq, seq: head.seq });
  }
  const folderId = input.folder === undefined ? undefined : await historyId(context, input.folder);
  // Whoever names a node has asked for its kind.
  const kinds = folderId && input.kind === undefined ? NODE_KINDS : kindsIn(input);
  const isAsked = (change: Change): boolean => change.folderId === null || kinds.includes(change.nodeKind ?? 'folder');
  const items: ChangeView[] = [];
  for (let round = 0; round < ROUNDS && items.length === 0 && seq < head.seq; round++) {
    const changes = await snapshot.changes(seq, input.limit, folderId);
    // Rights are judged by the folders, so those have to fit one read too.
    if (!readsAll(context))
      changes.length = (await context.reader.leadingIds(changes.map((change) => change.folderId ?? ''))).length;
    items.push(
      ...(await Promise.all(changes.filter(isAsked).map((change) => changeView(context, change)))).filter(
        (view) => !!view,
      ),
    );
    seq = changes.at(-1)?.seq ?? head.seq;
  }
  if (folderId && seq < head.seq && (await snapshot.changes(seq, 1, folderId)).length === 0) seq = head.seq;
  return { items, nextCursor: seq < head.seq ? String(seq) : null, seq };
}

/** A folder has a history in the trash too, and for an admin after it is purged. */
async function historyId(context: ReadContext, ref: string): Promise<string> {
  const id = (await findFolder(context.reader, ref))?.folder.id ?? ref;
  if (isUuid(id) && (await variantFilter(context, id))) {
    const { reader } = context;
    if ((await reader.folder(id)) || (await reader.snapshot.changes(0, 1, id)).length > 0) return id;
  }
  throw folderNotFound(ref);
}

function readsAll({ reader, caller }: ReadContext): boolean {
  return may(caller, 'read', null, reader.schema.space.neutral) && !isNarrowed(caller, 'read');
}

/** Says which of a folder's variants the caller may see. `undefined` when the caller may not read the folder at all. */
async function variantFilter(
  context: ReadContext,
  folderId: string | null,
  seq = Infinity,
): Promise<((key: VariantKey) => boolean) | undefined> {
  const { reader, caller } = context;
  const { neutral } = reader.schema.space;
  if (readsAll(context)) return () => true;
  const place = folderId === null ? undefined : await placeAt(reader, folderId, seq);
  const isReadable = place && (may(caller, 'read', place, neutral) || readablePoints(context, place).length > 0);
  return isReadable ? (key) => maySeeVariant(context, place, key) : undefined;
}

export async function changeView(context: ReadContext, { fields, ...change }: Change): Promise<ChangeView | undefined> {
  const { space } = context.reader.schema;
  const maySee = await variantFilter(context, change.folderId, change.seq);
  if (!maySee) return undefined;
  const isOpen = ({ key }: FieldChange): boolean => key === undefined || maySee(key);
  const open = fields.filter(isOpen).filter(({ field }) => field !== 'roles' || context.caller.admin);
  if (open.length === 0 && fields.length > 0) return undefined;

  const shownParent = async (id: Json): Promise<Json> => {
    const isAncestor = async (): Promise<boolean> =>
      (await context.reader.folder(change.folderId ?? ''))?.parentId === id;
    return typeof id === 'string' && ((await variantFilter(context, id)) || (await isAncestor())) ? id : null;
  };
  const views = open.map(async ({ field, key, from, to }) => ({
    field,
    ...(key !== undefined && { dim: space.dimOf(key) }),
    from: field === 'parentId' ? await shownParent(from) : from,
    to: field === 'parentId' ? await shownParent(to) : to,
  }));
  return {
    ...change,
    nodeKind: change.folderId === null ? null : (change.nodeKind ?? 'folder'),
    fields: await Promise.all(views),
  };
}
