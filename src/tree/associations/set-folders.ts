import { z } from 'zod';
import { LIMITS, requireWithin } from '../../common/limits.ts';
import type { Transaction, WriteContext } from '../db/transaction.ts';
import { requireFolder } from '../folders/locate.ts';
import type { Lineage } from '../model/lineage.ts';
import type { Association } from '../model/model.ts';
import { boundedList, FolderRef } from '../model/requests.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { addAssociations, byFolder, removeAssociations, replaceAssociation } from './associations.ts';
import { mayDissociate } from './dissociate-everywhere.ts';
import { requireNoRepeats } from './order-refs.ts';

export const SetFoldersInput = z.strictObject({
  folders: boundedList(FolderRef, 0, LIMITS.items).describe('The first is the primary one.'),
});

export const setFoldersOperation = defineOperation({
  name: 'setFolders',
  args: ['ref'],
  input: SetFoldersInput,
  output: z.null(),
  run: async (context, { ref, folders }) => {
    const lineages = await Promise.all(folders.map((folder) => requireFolder(context, folder)));
    requireNoRepeats(
      'folders',
      folders,
      lineages.map(({ folder }) => folder.id),
    );
    await setFolders(context, new Map([[ref, lineages]]));
    return null;
  },
});

/**
 * Makes these each ref's folders at every point, in this order. The refs leave all other folders that the caller can
 * read, trashed ones too.
 */
export async function setFolders(
  context: WriteContext,
  wanted: ReadonlyMap<string, readonly Lineage[]>,
): Promise<void> {
  const { reader: tx } = context;
  const added = new Map<string, Association>();
  for (const [ref, lineages] of wanted) {
    for (const [rank, lineage] of lineages.entries()) {
      requireRightToChange(context, lineage, { field: 'association' });
      added.set(`${lineage.folder.id} ${ref}`, { folderId: lineage.folder.id, ref, key: null, rank });
    }
  }
  const ranks = new Map([...added].map(([pair, { rank }]) => [pair, rank]));
  const present = await tx.associations({ refs: [...wanted.keys()], limit: LIMITS.associations + 1 });
  requireWithin('associations', present.length, 'The number of associations to replace');

  const gone: Association[] = [];
  for (const link of present) {
    const pair = `${link.folderId} ${link.ref}`;
    const rank = ranks.get(pair);
    if (link.key === null) added.delete(pair);
    if (rank === undefined) gone.push(link);
    else if (rank !== link.rank) {
      rerank(tx, link, rank);
    }
  }
  for (const [folderId, links] of byFolder(gone)) {
    if (!(await mayDissociate(tx, folderId))) continue;
    await removeAssociations(tx, folderId, links);
  }
  const kept = byFolder(present);
  for (const [folderId, links] of byFolder([...added.values()]))
    await addAssociations(tx, folderId, links, kept.has(folderId) ? undefined : []);
}

/** Gives an association, which must have been read in this transaction, another rank. */
export function rerank(tx: Transaction, link: Association, rank: number): void {
  replaceAssociation(tx, { ...link, rank });
  const [from, to] = [link.rank ?? null, rank].map((value) => ({ ref: link.ref, rank: value }));
  tx.log('updated', link.folderId, [{ field: 'associationRank', from: from ?? null, to: to ?? null }]);
}
