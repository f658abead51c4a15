import type { RecordRange } from '../db/store.ts';
import { type Transaction, writeContextAt } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { type Caller, may } from '../permissions/caller.ts';
import { requireRightToChange } from '../permissions/rights.ts';
import { lastPlaceOf, TRASH_PIECE, type TrashPiece } from '../trash/trash.ts';
import { dropTrashedRef } from '../trash/trashed-refs.ts';
import { removeAssociations } from './associations.ts';

/**
 * Unties a ref from all folders that the caller can read, trashed folders and variants too, so that no restore
 * brings it back. Resolves to the journal position.
 */
export async function dissociateEverywhere(tree: Tree, caller: Caller, ref: string): Promise<number> {
  await dissociateInTrash(tree, caller, ref);
  // A variant may go to the trash, or come back, between the two passes.
  for (;;) {
    const seq = await dissociateFolders(tree, caller, ref);
    if (!(await dissociateInTrash(tree, caller, ref))) return seq;
  }
}

async function dissociateFolders(tree: Tree, caller: Caller, ref: string): Promise<number> {
  for (let after: { folderId: string; ref: string } | undefined; ; ) {
    const { folderIds, isLast } = await tree.read(async (reader) => {
      const page = await reader.associations({ ref, after, limit: 500 });
      const ids = [...new Set(page.map(({ folderId }) => folderId))];
      const folderIds = await reader.leadingIds(ids);
      return { folderIds, isLast: page.length < 500 && folderIds.length === ids.length };
    });
    const { seq } = await tree.write(caller, (tx) => dissociateFrom(tx, folderIds, ref), { bulk: true });
    if (isLast) return seq;
    after = { folderId: folderIds.at(-1) ?? '', ref };
  }
}

async function dissociateFrom(tx: Transaction, folderIds: string[], ref: string): Promise<void> {
  if (folderIds.length === 0) return;
  const links = await tx.associations({ folderIds, ref });
  const allowed = await Promise.all(folderIds.map((id) => mayDissociate(tx, id)));
  for (const id of folderIds.filter((_, index) => allowed[index])) {
    await removeAssociations(
      tx,
      id,
      links.filter(({ folderId }) => folderId === id),
    );
  }
}

/** Returns whether any removed variant had the ref. */
async function dissociateInTrash(tree: Tree, caller: Caller, ref: string): Promise<boolean> {
  let wasFound = false;
  for (let after: string | undefined = ''; after !== undefined; ) {
    const range: RecordRange = { after, containing: JSON.stringify(ref), limit: 200, isBounded: true };
    const page = await tree.store.records.list<TrashPiece>(TRASH_PIECE, range);
    const drop = async (tx: Transaction): Promise<boolean> => {
      let isDropped = false;
      for (const { id, value } of page.filter(({ value }) => value.kind === 'refs')) {
        if ((await mayDissociate(tx, value.folderId)) && (await dropTrashedRef(tx, id, ref))) isDropped = true;
      }
      return isDropped;
    };
    if (page.length > 0 && (await tree.write(caller, drop, { bulk: true })).value) wasFound = true;
    after = page.at(-1)?.id;
  }
  return wasFound;
}

/** False for a folder that the caller cannot read. Refuses one that the caller can read but not change. */
export async function mayDissociate(tx: Transaction, folderId: string): Promise<boolean> {
  const { points, defaultPoint } = tx.schema.space;
  const place = await lastPlaceOf(tx, folderId);
  if (!place || !points.some((point) => may(tx.caller, 'read', place, point))) return false;
  requireRightToChange(writeContextAt(tx, defaultPoint), place, { field: 'association' });
  return true;
}
