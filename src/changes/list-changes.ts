import type { z } from 'zod';
import { FoldexError } from '../common/errors.ts';
import { isUuid } from '../common/ids.ts';
import { fieldsError } from '../common/parse.ts';
import type { Point } from '../dimensions/space.ts';
import { findFolder, folderNotFound, type ReadContext, readablePoints } from '../tree/folders/locate.ts';
import type { Change, FieldChange, Json } from '../tree/model/model.ts';
import type { ChangesInput } from '../tree/model/requests.ts';
import type { ChangePage, ChangeView } from '../tree/model/responses.ts';
import { may } from '../tree/permissions/caller.ts';
import { lastPlaceOf } from '../tree/trash/trash.ts';

/** Rounds of reading in which a caller who may see little gets nothing, before an empty page is the answer. */
const ROUNDS = 20;

/** The journal after a position, as far as the caller may read the folders where they are now. */
export async function listChanges(scope: ReadContext, input: z.output<typeof ChangesInput>): Promise<ChangePage> {
  const { head, snapshot } = scope.reader;
  if (input.cursor !== undefined && !/^\d{1,15}$/.test(input.cursor)) {
    throw fieldsError('invalid_request', [{ field: 'cursor', message: 'pass the nextCursor of the page before' }]);
  }
  let seq = input.cursor === undefined ? (input.after ?? head.trimmedSeq) : Number(input.cursor);
  if (seq < head.trimmedSeq || seq > head.seq) {
    const message = `The journal holds the changes after ${head.trimmedSeq}, up to ${head.seq}. Read the tree again, then follow from ${head.seq}.`;
    throw new FoldexError('cursor_expired', message, { oldest: head.trimmedSeq, seq: head.seq });
  }
  const folderId = input.folder === undefined ? undefined : await historyId(scope, input.folder);
  const items: ChangeView[] = [];
  for (let round = 0; round < ROUNDS && items.length === 0 && seq < head.seq; round++) {
    const changes = await snapshot.changes(seq, input.limit, folderId);
    items.push(...(await Promise.all(changes.map((change) => changeView(scope, change)))).filter((view) => !!view));
    seq = changes.at(-1)?.seq ?? head.seq;
  }
  if (folderId && seq < head.seq && (await snapshot.changes(seq, 1, folderId)).length === 0) seq = head.seq;
  return { items, nextCursor: seq < head.seq ? String(seq) : null, seq };
}

/** A folder has a history in the trash too, and for an admin after it is purged. */
async function historyId(scope: ReadContext, ref: string): Promise<string> {
  const id = (await findFolder(scope.reader, ref))?.folder.id ?? ref;
  if (isUuid(id) && (await pointsOpenTo(scope, id)).length > 0) {
    const { reader } = scope;
    if ((await reader.folder(id)) || (await reader.snapshot.changes(0, 1, id)).length > 0) return id;
  }
  throw folderNotFound(ref);
}

async function pointsOpenTo(scope: ReadContext, folderId: string | null): Promise<readonly Point[]> {
  const { reader, caller } = scope;
  const { neutral, points } = reader.schema.space;
  if (may(caller, 'read', null, neutral)) return points;
  const place = folderId === null ? undefined : await lastPlaceOf(reader, folderId);
  if (!place) return [];
  return may(caller, 'read', place, neutral) ? points : readablePoints(scope, place);
}

async function changeView(scope: ReadContext, { fields, ...change }: Change): Promise<ChangeView | undefined> {
  const { space } = scope.reader.schema;
  const points = await pointsOpenTo(scope, change.folderId);
  if (points.length === 0) return undefined;
  const isOpen = ({ key }: FieldChange): boolean =>
    key === undefined || points === space.points || points.some(({ chain }) => chain.includes(key));
  const open = fields.filter(isOpen).filter(({ field }) => field !== 'roles' || scope.caller.admin);
  if (open.length === 0 && fields.length > 0) return undefined;

  const shownParent = async (id: Json): Promise<Json> => {
    const isAncestor = async (): Promise<boolean> =>
      (await scope.reader.folder(change.folderId ?? ''))?.parentId === id;
    return typeof id === 'string' && ((await pointsOpenTo(scope, id)).length > 0 || (await isAncestor())) ? id : null;
  };
  const views = open.map(async ({ field, key, from, to }) => ({
    field,
    ...(key !== undefined && { dim: space.dimOf(key) }),
    from: field === 'parentId' ? await shownParent(from) : from,
    to: field === 'parentId' ? await shownParent(to) : to,
  }));
  return { ...change, fields: await Promise.all(views) };
}
