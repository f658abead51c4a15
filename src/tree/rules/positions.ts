import { generateKeyBetween } from 'fractional-indexing';
import { fieldsError } from '../../common/parse.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { requireFolder } from '../folders/locate.ts';
import type { Folder } from '../model/model.ts';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/**
 * A position after all that exist: the next journal position, written as an integer of fractional indexing
 * (`h` announces eight digits). So appending reads no sibling.
 */
export function lastPosition(tx: Transaction): string {
  let digits = '';
  for (let rest = tx.seq + 1; rest > 0; rest = Math.floor(rest / 62)) digits = DIGITS[rest % 62] + digits;
  return `h${digits.padStart(8, '0')}`;
}

/** The position in front of the sibling that `before` names, or the last one. */
export async function positionAmong(
  context: WriteContext,
  parentId: string | null,
  before?: string | null,
  moving?: Folder,
): Promise<string> {
  if (!before) return lastPosition(context.reader);
  const { folder: next } = await requireFolder(context, before);
  if (next.parentId === parentId) return positionBefore(context.reader, next, moving);
  throw fieldsError('invalid_request', [{ field: 'before', message: 'name a child of the same parent' }]);
}

/** The sibling right in front of a position. */
async function predecessor(tx: Transaction, place: Pick<Folder, 'parentId' | 'position'>): Promise<Folder | undefined> {
  const [previous] = await tx.children({ parentIds: [place.parentId], after: place, descending: true, limit: 1 });
  return previous;
}

/** A position right in front of `next`. When `moving` is there already, it keeps its own. */
async function positionBefore(tx: Transaction, next: Folder, moving?: Folder): Promise<string> {
  if (moving?.id === next.id) return moving.position;
  const previous = await predecessor(tx, next);
  if (moving && previous?.id === moving.id) return moving.position;
  return generateKeyBetween(previous?.position ?? null, next.position);
}

/** `position` itself, unless a child of `parentId` has taken it; then one right in front of that child. */
export async function freePosition(tx: Transaction, parentId: string | null, position: string): Promise<string> {
  const holder = await predecessor(tx, { parentId, position: `${position}!` });
  return holder?.position === position ? positionBefore(tx, holder) : position;
}
