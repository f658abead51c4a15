import { generateNKeysBetween } from 'fractional-indexing';
import { z } from 'zod';
import { quote } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { fieldsError } from '../../common/parse.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import type { Lineage } from '../model/lineage.ts';
import type { Association } from '../model/model.ts';
import { boundedList, Ref } from '../model/requests.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import {
  addAssociations,
  appendedPosition,
  byPosition,
  removeAssociations,
  replaceAssociation,
} from './associations.ts';

export const SetRefsInput = z.strictObject({ refs: boundedList(Ref, 0, LIMITS.associations) });

export const setRefsOperation = defineOperation({
  name: 'setRefs',
  args: ['folder'],
  input: SetRefsInput,
  output: z.null(),
  bulk: true,
  run: (context, { refs }, folder) => setRefs(context, folder, refs).then(() => null),
});

/** Makes these the folder's refs at every point, in this order. */
async function setRefs(context: WriteContext, lineage: Lineage, refs: string[]): Promise<void> {
  const { reader: tx } = context;
  const { id } = lineage.folder;
  requireRightToChange(context, lineage, { field: 'association' });
  requireNoRepeats('refs', refs, refs);
  const wanted = new Set(refs);
  const present = await tx.associationsOf([lineage.folder]);
  await removeAssociations(
    tx,
    id,
    present.filter(({ ref }) => !wanted.has(ref)),
  );
  const positions = reorder(
    tx,
    present.filter(({ ref }) => wanted.has(ref)),
    refs,
  );
  await addAssociations(
    tx,
    id,
    refs.map((ref, index) => ({ ref, key: null, position: positions[index] })),
  );
}

/** Puts one of the folder's refs in front of another, or with `null` last. */
export async function placeRef(
  context: WriteContext,
  lineage: Lineage,
  ref: string,
  before: string | null,
): Promise<void> {
  // The order is the same at every point.
  requireRightToChange(context, lineage, { field: 'association' });
  const present = await context.reader.associations({ folderIds: [lineage.folder.id] });
  if (before === ref) return;
  const refs = [...new Set(present.toSorted(byPosition).map((link) => link.ref))].filter((other) => other !== ref);
  const index = before === null ? refs.length : refs.indexOf(before);
  if (index < 0)
    throw fieldsError('invalid_request', [{ field: 'before', message: 'name another ref of this folder' }]);
  reorder(context.reader, present, refs.toSpliced(index, 0, ref));
}

/** Refuses a list that names something twice, since it would have two places. `keys` says which items are the same. */
export function requireNoRepeats(field: string, items: readonly string[], keys: readonly string[]): void {
  const seen = new Set<string>();
  const index = keys.findIndex((key) => seen.size === seen.add(key).size);
  if (index >= 0)
    throw fieldsError('invalid_request', [
      { field: `${field}.${index}`, message: `${quote(items[index] ?? '')} is listed twice` },
    ]);
}

/** Moves as few of one folder's associations as it takes to follow `refs`. Returns a position for each of `refs`. */
function reorder(tx: Transaction, present: readonly Association[], refs: readonly string[]): string[] {
  const known = new Map(present.map(({ ref, position }) => [ref, position]));
  const positions: string[] = [];
  const current = refs.map((ref) => known.get(ref));
  for (const index of longestRise(current)) {
    const position = current[index] as string;
    for (const key of generateNKeysBetween(positions.at(-1) ?? null, position, index - positions.length))
      positions.push(key);
    positions.push(position);
  }
  while (positions.length < refs.length) positions.push(appendedPosition(tx, positions.length));

  const wanted = new Map(refs.map((ref, index) => [ref, positions[index]]));
  const moved = present.filter(({ ref, position }) => position !== wanted.get(ref));
  for (const link of moved) replaceAssociation(tx, { ...link, position: wanted.get(link.ref) });
  if (moved[0]) tx.log('updated', moved[0].folderId, [{ field: 'associationOrder', from: null, to: null }]);
  return positions;
}

/** The indexes of a longest strictly increasing subsequence. */
function longestRise(positions: readonly (string | undefined)[]): number[] {
  const ends: number[] = [];
  const previous: (number | undefined)[] = [];
  for (const [index, position] of positions.entries()) {
    if (!position) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((positions[ends[middle] as number] as string) < position) low = middle + 1;
      else high = middle;
    }
    previous[index] = ends[low - 1];
    ends[low] = index;
  }
  const rise: number[] = [];
  for (let index = ends.at(-1); index !== undefined; index = previous[index]) rise.push(index);
  return rise.reverse();
}
