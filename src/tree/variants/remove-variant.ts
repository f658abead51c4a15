import { FoldexError } from '../../common/errors.ts';
import { newId } from '../../common/ids.ts';
import type { Point, VariantKey } from '../../dimensions/space.ts';
import { removeAssociations, variantAssociations } from '../associations/associations.ts';
import { type Transaction, type WriteContext, writeContextAt } from '../db/transaction.ts';
import { requireShown } from '../folders/locate.ts';
import { NODE_KINDS } from '../model/kinds.ts';
import { type Lineage, ownVariant, pathOf, variantAt, visiblePoints } from '../model/lineage.ts';
import type { Folder, Variant } from '../model/model.ts';
import { DeleteInput } from '../model/requests.ts';
import { type Outcome, Removed } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { requireRight } from '../permissions/rights.ts';
import { saveFolder } from '../rules/save-folder.ts';
import { prefetchSiblings, twinsOf } from '../rules/sibling-rules.ts';
import { startStep, startTask, type Task, type TaskState } from '../tasks/task.ts';
import { deleteFolder } from '../trash/delete-folder.ts';
import { findEntry, newEntry, pieceId, putEntry, type TrashPiece, type VariantEntry } from '../trash/trash.ts';
import { setPiece } from '../trash/trashed-refs.ts';
import { type Frame, Traversal } from '../traversal/traversal.ts';

export const removeVariantOperation = defineOperation({
  name: 'removeVariant',
  args: ['folder'],
  input: DeleteInput,
  output: Removed,
  bulk: true,
  run: (context, { recursive, force }, folder) => removeVariant(context, folder, recursive, force),
  outcomeOf: (outcome) => outcome,
});

const REFS_PER_PIECE = 2000;

interface RemovalState extends TaskState, Removed {
  /** Each note lists the points at which that folder stays visible. */
  stack: Frame<VariantKey[]>[];
}

/**
 * Moves the point's own variant to the trash; recursively, also those below and whatever that would hide.
 * A folder that would be visible nowhere goes to the trash whole.
 */
export async function removeVariant(
  context: WriteContext,
  lineage: Lineage,
  recursive = false,
  force = false,
): Promise<Outcome<Removed>> {
  const { reader: tx, point } = context;
  const { folder } = lineage;
  requireRight(context, 'delete', lineage);
  requireShown(context, lineage, pathOf(lineage));
  if (!ownVariant(folder, point.key)) {
    throw new FoldexError(
      'not_found',
      `${pathOf(lineage)} has no variant of its own at ${point.label}; it falls back there.`,
    );
  }
  const above = visiblePoints(lineage.parent, tx.schema.space).map(({ key }) => key);
  const staying = stayingPoints(tx, folder, point.key, above);
  if (staying.length === 0) return { result: await deleteFolder(context, lineage, recursive, force) };

  const entry: VariantEntry = {
    ...newEntry(tx, lineage, newId()),
    kind: 'variant',
    key: point.key,
    path: pathOf(lineage),
    pieces: 0,
  };
  if (recursive) {
    putEntry(tx, entry);
    return startTask(tx, removeVariantTask, {
      folderId: folder.id,
      done: 0,
      trashId: entry.id,
      stack: [{ id: folder.id, note: staying }],
    });
  }
  await requireNoDependents(tx, lineage, lostPoints(tx, lineage, staying));
  await moveVariantsToTrash(tx, entry, lineage, staying, false);
  putEntry(tx, entry);
  return { result: { trashId: entry.id } };
}

/** Removes a subtree's variants, children first, so that no variant is hidden between two steps. */
export const removeVariantTask: Task<RemovalState, Removed> = {
  kind: 'remove-variant',
  async step(tx, state) {
    const entry = await findEntry(tx, state.trashId);
    if (entry?.kind !== 'variant' || entry.isPurging) return { trashId: state.trashId };
    const traversal = new Traversal(tx, state.stack, (children) =>
      Promise.all(children.map((child) => prefetchSiblings(tx, child))),
    );
    for (const hasRoom = startStep(tx, () => state.done); hasRoom(); ) {
      const visit = await traversal.next();
      if (!visit) break;
      const { lineage, note } = visit;
      const { id, height } = lineage.folder;
      if (!(await tx.lineage(lineage.folder))) continue;
      if (visit.kind === 'child') {
        const staying = stayingPoints(tx, lineage.folder, entry.key, note);
        if (staying.length > 0) {
          traversal.open(id, staying);
          continue;
        }
        await deleteFolder(writeContextAt(tx, tx.schema.space.defaultPoint), lineage, true, true);
        await addPiece(tx, entry, { folderId: id, kind: 'folder' });
      } else {
        // Between two steps, a child that is done may have gained a variant that this one would hide.
        const keys = lostPoints(tx, lineage, note).map(({ key }) => key);
        const late = height > 0 && keys.length > 0 ? await tx.children({ parentIds: [id], keys, limit: 1 }) : [];
        if (late.length > 0) traversal.open(id, note);
        else await moveVariantsToTrash(tx, entry, lineage, note, true);
      }
      state.done++;
    }
    putEntry(tx, entry);
    return state.stack.length === 0 ? { trashId: entry.id } : undefined;
  },
};

/** The variants that the folder keeps: all but `removed` and those at points where it will not be visible. */
function remaining(tx: Transaction, folder: Folder, removed: VariantKey, staying: VariantKey[]): Variant[] {
  const { space } = tx.schema;
  const isHidden = (key: VariantKey): boolean =>
    !staying.includes(key) && (space.byKey(key) ?? space.neutral) !== space.neutral;
  return folder.variants.filter(({ key }) => key !== removed && !isHidden(key));
}

function stayingPoints(tx: Transaction, folder: Folder, removed: VariantKey, above: VariantKey[]): VariantKey[] {
  const variants = remaining(tx, folder, removed, above);
  return tx.schema.space.points
    .filter((point) => above.includes(point.key) && variantAt({ variants }, point))
    .map(({ key }) => key);
}

function lostPoints(tx: Transaction, lineage: Lineage, staying: VariantKey[]): Point[] {
  return visiblePoints(lineage, tx.schema.space).filter(({ key }) => !staying.includes(key));
}

async function requireNoDependents(tx: Transaction, lineage: Lineage, lost: Point[]): Promise<void> {
  const points: Point[] = [];
  for (const point of lost) if (await tx.hasChildren(lineage.folder, point, NODE_KINDS)) points.push(point);
  if (points.length === 0) return;
  const where = points.map(({ label }) => label).join('; ');
  throw new FoldexError(
    'not_empty',
    `Children of ${pathOf(lineage)} would be hidden at ${where}. Ask for "recursive" to remove their variants too.`,
    { points: points.map(({ dim }) => dim) },
  );
}

/** Trashes one folder's lost variants. In a subtree, siblings lose theirs one by one, so equal titles are allowed. */
async function moveVariantsToTrash(
  tx: Transaction,
  entry: VariantEntry,
  lineage: Lineage,
  staying: VariantKey[],
  isSubtree: boolean,
): Promise<void> {
  const { folder } = lineage;
  const variants = remaining(tx, folder, entry.key, staying);
  for (const variant of folder.variants.filter((other) => !variants.includes(other))) {
    const { key } = variant;
    requireRight(writeContextAt(tx, tx.schema.space.byKey(key) ?? tx.schema.space.neutral), 'delete', lineage);
    const associations = await variantAssociations(tx, folder.id, key);
    await removeAssociations(tx, folder.id, associations);
    for (let start = 0; start < associations.length; start += REFS_PER_PIECE) {
      const refs = associations.slice(start, start + REFS_PER_PIECE).map(({ ref }) => ref);
      await addPiece(tx, entry, { folderId: folder.id, kind: 'refs', key, refs });
    }
    await addPiece(tx, entry, { folderId: folder.id, kind: 'variant', variant, twins: await twinsOf(tx, folder) });
  }
  await saveFolder(tx, { ...folder, variants }, { tolerate: () => isSubtree });
}

function addPiece(tx: Transaction, entry: VariantEntry, piece: TrashPiece): Promise<void> {
  entry.endSeq = tx.seq;
  return setPiece(tx, pieceId(entry, entry.pieces++), piece, true);
}
