import { hash } from 'node:crypto';
import { newId } from '../../common/ids.ts';
import type { Transaction } from '../db/transaction.ts';
import { isWithin } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';
import { referencesOf, withReferences } from '../rules/references.ts';

export interface CopyPlan {
  /** The top of the subtree that is copied. */
  folderId: string;
  copyId: string;
  /** Folders that were created after this journal position are not copied. Missing in a checkpoint of format 1. */
  startSeq?: number;
  relink?: boolean;
}

/** With `relink`, a copy's id follows from its original's, so that a reference can name a copy that is still to come. */
export function copyIdOf({ folderId, copyId, relink }: CopyPlan, originalId: string): string {
  if (originalId === folderId) return copyId;
  if (!relink) return newId();
  const hex = hash('sha256', copyId + originalId);
  return `${copyId.slice(0, 15)}${hex.slice(0, 3)}-8${hex.slice(3, 6)}-${hex.slice(6, 18)}`;
}

/** The folder with its references to what is being copied pointed at the copies. */
export async function relinked(tx: Transaction, plan: CopyPlan, folder: Folder): Promise<Folder> {
  const copies = new Map<string, string>();
  const visits = referencesOf(tx.schema, folder).map(async ([, id]) => {
    const target = await tx.lineage(id);
    const isCopied =
      target && isWithin(target, plan.folderId) && (target.folder.createdSeq ?? 0) <= (plan.startSeq ?? Infinity);
    if (isCopied) copies.set(id, copyIdOf(plan, id));
  });
  await Promise.all(visits);
  return withReferences(tx.schema, folder, copies);
}
