import { newId } from '../../../common/ids.ts';
import { addAssociations, copyVariantAssociations } from '../../../tree/associations/associations.ts';
import type { Transaction, WriteContext } from '../../../tree/db/transaction.ts';
import { below, type Lineage, ownVariant, variantAt } from '../../../tree/model/lineage.ts';
import type { Folder } from '../../../tree/model/model.ts';
import { changedFields } from '../../../tree/rules/folder-changes.ts';
import { lastPosition } from '../../../tree/rules/positions.ts';
import { addFolder, type SaveOptions, saveFolder } from '../../../tree/rules/save-folder.ts';
import { freeName, isSlugTaken, prefetchSiblings, TO_BE_MADE } from '../../../tree/rules/sibling-rules.ts';
import { merge } from '../plan/merge.ts';
import { linkChanges, missingLinks } from '../plan/missing-links.ts';
import type { Order } from '../plan/order-rows.ts';
import { requireWriteRights } from '../plan/rights.ts';
import { type Run, rowBatches } from '../staging/import-context.ts';
import { type Entry, hasIdentity } from '../staging/staged-folder.ts';
import { NONE } from '../staging/staging-table.ts';
import { changedMeanwhile, writeBatch } from './write-batch.ts';

interface Task {
  readonly row: number;
  readonly entry: Entry;
  readonly id: string;
  readonly parentId: string | null;
  readonly isNew: boolean;
}

/**
 * Writes the pending rows, parents first, so the tree is valid after each batch. A row whose name, slug or id is still
 * held by a folder that gives it up later stays pending, for a second call.
 */
export async function writeRows(run: Run, order: Order, onDone: (count: number) => void): Promise<void> {
  const { sketch } = run;
  /** The ids of the new folders on the way down to the current row, by depth. */
  const newIds: string[] = [];
  const taskOf = (row: number): Task => {
    const [entry, stored, parent, depth] = [
      sketch.entry(row),
      sketch.folderId(row),
      sketch.parents.get(row),
      order.depths.get(row),
    ];
    const id = stored ?? entry.id ?? newId();
    newIds[depth] = id;
    return {
      row,
      entry,
      id,
      parentId: parent === NONE ? null : (sketch.folderId(parent) ?? newIds[depth - 1] ?? null),
      isNew: !stored,
    };
  };
  for await (const rows of rowBatches(sketch, (row) => sketch.is(row, 'pending'), order.rows)) {
    const tasks = rows.map(taskOf);
    const unsettled = await writeBatch(run, (edit) => writeTasks(run, edit, order, tasks));
    for (const { row, entry, id, isNew } of tasks) {
      sketch.mark(row, 'pending', unsettled.has(row));
      // Rows with names of their own may be needed again, with their parents.
      if (isNew && (entry.name !== undefined || unsettled.has(row))) sketch.match(row, id);
    }
    onDone(rows.length);
  }
}

async function writeTasks(run: Run, edit: WriteContext, order: Order, tasks: readonly Task[]): Promise<Set<number>> {
  const { reader: tx } = edit;
  const { keySets } = run.sketch;
  const born = new Set(tasks.filter(({ isNew }) => isNew).map(({ id }) => id));
  const prepared = await Promise.all(
    tasks.map(async (task) => {
      const { row, entry, id, parentId, isNew } = task;
      const before = isNew ? undefined : await tx.lineage(id);
      if (isNew ? entry.id && (await tx.folder(id)) : !before) throw changedMeanwhile(`The folder ${id}`);
      const wish = { row, entry, needed: keySets.keysOf(order.needed.get(row)), warn: () => {} };
      const wanted: Folder = { ...merge(run, before?.folder, wish), id, parentId };
      await prefetch(tx, wanted, parentId !== null && born.has(parentId));
      return { task, before, wanted };
    }),
  );
  const unsettled = new Set<number>();
  for (const { task, before, wanted } of prepared) {
    const saved = await writeFolder(run, edit, task, before, wanted);
    if (task.entry.name !== undefined && !isAsWanted(saved, wanted)) unsettled.add(task.row);
  }
  return unsettled;
}

/** Asks side by side for what the writes will then ask for one by one. */
function prefetch(tx: Transaction, folder: Folder, hasNewParent: boolean): Promise<unknown> {
  const { parentId, externalId, variants } = folder;
  const asks: Promise<unknown>[] = externalId === null ? [] : [tx.byExternalId(externalId)];
  for (const { identifier } of variants) if (identifier) asks.push(tx.byIdentifier(identifier));
  if (parentId === null) asks.push(prefetchSiblings(tx, folder));
  else if (!hasNewParent) asks.push(tx.lineage(parentId).then(() => prefetchSiblings(tx, folder)));
  return Promise.all(asks);
}

async function writeFolder(
  run: Run,
  edit: WriteContext,
  task: Task,
  before: Lineage | undefined,
  wanted: Folder,
): Promise<Folder> {
  const { reader: tx, caller } = edit;
  const { row, entry } = task;
  const links = entry.associations ? await missingLinks(tx, before?.folder, entry) : [];
  if (!caller.admin) {
    const parent = wanted.parentId === null ? null : ((await tx.lineage(wanted.parentId)) ?? null);
    const fields = [...changedFields(before?.folder ?? null, wanted), ...linkChanges(links)];
    // A name that is still to be made is guarded when it is saved.
    requireWriteRights(edit, before, below(parent, { ...wanted, name: wanted.name || ' ' }), fields);
  }
  const isPlaced = before?.folder.parentId !== wanted.parentId;
  let folder = isPlaced ? { ...wanted, position: lastPosition(tx) } : wanted;
  if (!before) folder = { ...folder, createdAt: folder.createdAt || tx.now, updatedAt: folder.updatedAt || tx.now };
  if (entry.name !== undefined || (before && isPlaced)) folder = await givingWay(tx, folder);

  const options: SaveOptions = {
    asStored: !!entry.stored && !before,
    // A row that is known by its title alone must not double a folder that someone else has just made.
    tolerate: ({ sibling, point }) =>
      !!before ||
      hasIdentity(entry) ||
      entry.name !== undefined ||
      run.sketch.is(row, 'twin') ||
      !ownVariant(sibling, point.key) ||
      !ownVariant(folder, point.key),
  };
  const saved = (await (before ? saveFolder : addFolder)(tx, folder, options)).folder;
  if (before?.folder.associationCount && !entry.stored) await inheritAssociations(tx, before.folder, saved);
  if (links.length > 0) await addAssociations(tx, saved.id, links);
  return saved;
}

/** The folder with stand-ins for the name, slugs and external id that others hold. */
async function givingWay(tx: Transaction, folder: Folder): Promise<Folder> {
  const isOther = (holder: Folder | undefined): boolean => !!holder && holder.id !== folder.id;
  const { parentId, name, externalId } = folder;
  const variants = [];
  for (const variant of folder.variants) {
    const { slugFixed, ...loose } = variant;
    variants.push(slugFixed && (await isSlugTaken(tx, folder, variant, variant.slug)) ? loose : variant);
  }
  return {
    ...folder,
    variants,
    name: isOther(await tx.childNamed(parentId, name)) ? await freeName(tx, parentId, name) : name,
    externalId: externalId !== null && isOther((await tx.byExternalId(externalId))?.folder) ? null : externalId,
  };
}

function isAsWanted(saved: Folder, wanted: Folder): boolean {
  const hasSlugs = wanted.variants.every(
    ({ key, slug }) => slug === TO_BE_MADE || ownVariant(saved, key)?.slug === slug,
  );
  return saved.name === wanted.name && saved.externalId === wanted.externalId && hasSlugs;
}

/** A point's first own variant takes over the associations that held there. */
async function inheritAssociations(tx: Transaction, before: Folder, after: Folder): Promise<void> {
  for (const { key } of after.variants) {
    const point = tx.schema.space.byKey(key);
    const read = point && variantAt(before, point);
    if (read && read.key !== key) await copyVariantAssociations(tx, after.id, read.key, key);
  }
}
