import { FoldexError } from '../../common/errors.ts';
import { addAssociations } from '../associations/associations.ts';
import { type Transaction, writeContextAt } from '../db/transaction.ts';
import { ownVariant, pathOf } from '../model/lineage.ts';
import { requireRight } from '../permissions/rights.ts';
import { saveFolder } from '../rules/save-folder.ts';
import { startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { withVariant } from '../variants/variants.ts';
import { restoreFolder } from './restore-folder.ts';
import { dropEntry, findEntry, pieceId, TRASH_PIECE, type TrashPiece, type VariantEntry } from './trash.ts';
import { setPiece } from './trashed-refs.ts';

interface RestoreState extends TaskState {
  trashId: string;
  /** The pieces below this number are still to come. */
  next: number;
  /** Pieces that could not be put back. They keep the entry in the trash. */
  left: number;
}

/** Puts removed variants back, parents first. It never overwrites. Returns the id of the job that does the rest, if any. */
export async function restoreVariants(tx: Transaction, entry: VariantEntry): Promise<string | undefined> {
  const state = { folderId: entry.folderId, done: 0, trashId: entry.id, next: entry.pieces, left: 0 };
  return (await startTask(tx, restoreVariantsTask, state)).jobId;
}

export const restoreVariantsTask: Task<RestoreState, { restored: number; left: number }> = {
  kind: 'restore-variants',
  async step(tx, state) {
    const entry = await findEntry(tx, state.trashId);
    if (entry?.kind !== 'variant' || entry.isPurging) return { restored: state.done, left: state.left };
    for (const hasRoom = startStep(tx, () => -state.next); state.next > 0 && hasRoom(); ) {
      const id = pieceId(entry, --state.next);
      const piece = await tx.record<TrashPiece>(TRASH_PIECE, id);
      if (!piece) continue;
      try {
        const hasOtherFolder = ((await tx.folder(piece.folderId))?.createdSeq ?? 0) > (entry.endSeq ?? Infinity);
        if (!hasOtherFolder) await restorePiece(tx, piece, piece.folderId === entry.folderId);
        await setPiece(tx, id, piece, false);
        state.done++;
      } catch (error) {
        if (!(error instanceof FoldexError) || state.done === 0) throw error;
        state.left++;
      }
    }
    if (state.next > 0) return undefined;
    if (state.left === 0) dropEntry(tx, entry);
    return { restored: state.done, left: state.left };
  },
};

async function restorePiece(tx: Transaction, piece: TrashPiece, isTop: boolean): Promise<void> {
  const { space } = tx.schema;
  if (piece.kind === 'folder') {
    const entry = await findEntry(tx, piece.folderId);
    if (entry?.kind === 'folder' && !entry.isPurging)
      await restoreFolder(writeContextAt(tx, space.defaultPoint), entry, {});
    return;
  }
  if (!(await tx.folder(piece.folderId))) return;
  const lineage = await tx.lineage(piece.folderId);
  if (!lineage) throw new FoldexError('folder_not_found', "The variant's folder is in the trash. Restore that first.");
  const key = piece.kind === 'refs' ? piece.key : piece.variant.key;
  const point = space.byKey(key);
  if (!point) throw new FoldexError('invalid_dimension', `The settings no longer have the point ${key}.`);
  requireRight(writeContextAt(tx, point), 'restore', lineage);

  const { folder } = lineage;
  if (piece.kind === 'refs') {
    if (!ownVariant(folder, key))
      throw new FoldexError('not_in_dimension', `${pathOf(lineage)} has no variant at ${point.label}.`);
    return addAssociations(
      tx,
      folder.id,
      piece.refs.map((ref) => ({ ref, key })),
    );
  }
  if (ownVariant(folder, key)) {
    throw new FoldexError('title_taken', `${pathOf(lineage)} has a new variant at ${point.label}. Remove that first.`, {
      points: [point.dim],
    });
  }
  // Below the top, siblings get their variants back one by one, so titles may be equal for a moment.
  await saveFolder(tx, withVariant(folder, piece.variant), {
    tolerate: ({ sibling }) => !isTop || piece.twins.includes(sibling.id),
  });
}
