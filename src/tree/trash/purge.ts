import { logLostLinks } from '../associations/links.ts';
import type { Transaction } from '../db/transaction.ts';
import type { Outcome } from '../model/responses.ts';
import { requireAdmin } from '../permissions/rights.ts';
import { STEP, STEP_ASSOCIATIONS, startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';
import type { TrashPiece } from './trash.ts';
import { dropEntry, findEntry, notInTrash, pieceId, putEntry, TRASH_PIECE, type VariantEntry } from './trash.ts';
import { setPiece } from './trashed-refs.ts';

export interface Purged {
  purged: number;
}

interface PurgeState extends TaskState {
  trashId: string;
  stack: Frame<null>[];
}

/** Destroys an entry of the trash. It is out of reach at once, also when a job has to clear the rest. */
export async function purge(tx: Transaction, trashId: string): Promise<Outcome<Purged>> {
  requireAdmin(tx.caller, 'purge the trash');
  const entry = await findEntry(tx, trashId);
  if (!entry) throw notInTrash(trashId);
  putEntry(tx, { ...entry, isPurging: true });
  const { folderId } = entry;
  return startTask(tx, purgeTask, { folderId, done: 0, trashId, stack: [{ id: folderId, note: null }] });
}

export const purgeTask: Task<PurgeState, Purged> = {
  kind: 'purge',
  async step(tx, state) {
    const entry = await findEntry(tx, state.trashId);
    if (!entry?.isPurging) return { purged: state.done };
    const isDone = entry.kind === 'folder' ? await purgeFolders(tx, state) : await purgePieces(tx, entry, state);
    if (!isDone) return undefined;
    dropEntry(tx, entry);
    return { purged: state.done };
  },
};

/** Purges one step's folders, children first, so that no step leaves an orphan. Returns true when none is left. */
async function purgeFolders(tx: Transaction, state: PurgeState): Promise<boolean> {
  const traversal = new Traversal(tx, state.stack);
  for (const hasRoom = startStep(tx, () => state.done); hasRoom(); ) {
    const visit = await traversal.next();
    if (!visit) break;
    const { folder } = visit.lineage;
    if (visit.kind === 'child') {
      traversal.open(folder.id, null);
      continue;
    }
    const links =
      folder.associationCount > 0 ? await tx.associations({ folderIds: [folder.id], limit: STEP_ASSOCIATIONS }) : [];
    for (const association of links) tx.setAssociation(association, false);
    await logLostLinks(tx, folder.id, links);
    if (links.length === STEP_ASSOCIATIONS) {
      tx.put(folder, { ...folder, associationCount: folder.associationCount - links.length });
      traversal.open(folder.id, null);
      continue;
    }
    tx.purge(folder);
    tx.log('purged', folder.id);
    state.done++;
  }
  return state.stack.length === 0;
}

async function purgePieces(tx: Transaction, entry: VariantEntry, state: PurgeState): Promise<boolean> {
  for (const limit = Math.min(entry.pieces, state.done + STEP); state.done < limit; state.done++) {
    const id = pieceId(entry, state.done);
    const piece = await tx.record<TrashPiece>(TRASH_PIECE, id);
    if (piece) await setPiece(tx, id, piece, false);
  }
  return state.done === entry.pieces;
}
