import { newId } from '../../../common/ids.ts';
import { nameFrom, numbered } from '../../../text/names.ts';
import { addAssociations, inheritAssociations } from '../../../tree/associations/associations.ts';
import type { Transaction, WriteContext } from '../../../tree/db/transaction.ts';
import { below, type Lineage, ownVariant } from '../../../tree/model/lineage.ts';
import { externalKey, identifierKey, siblingKey } from '../../../tree/model/lookup-keys.ts';
import type { Folder } from '../../../tree/model/model.ts';
import { changedFields } from '../../../tree/rules/folder-changes.ts';
import { lastPosition } from '../../../tree/rules/positions.ts';
import { addFolder, type SaveOptions, saveFolder } from '../../../tree/rules/save-folder.ts';
import {
  freeName,
  isSlugTaken,
  madeSlug,
  recordSlugKeys,
  siblingTexts,
  TO_BE_MADE,
} from '../../../tree/rules/sibling-rules.ts';
import { merge } from '../plan/merge.ts';
import { linkChanges, missingLinks } from '../plan/missing-links.ts';
import type { RowOrder } from '../plan/order-rows.ts';
import { requireWriteRights } from '../plan/rights.ts';
import { type ImportContext, rowBatches } from '../staging/import-context.ts';
import { hasIdentity, type StagedFolder } from '../staging/staged-folder.ts';
import { NONE } from '../staging/staging-table.ts';
import { changedMeanwhile, writeBatch } from './write-batch.ts';

/** Up to this many siblings of one title, the tree's own search for a free name is quick. */
const FEW_TWINS = 8;
const MAX_COUNTED_TITLES = 10_000;

interface RowWrite {
  readonly row: number;
  readonly staged: StagedFolder;
  readonly id: string;
  readonly parentId: string | null;
  readonly isNew: boolean;
  /** For a new folder among many siblings of one title: the number that its name and slugs most likely get. */
  readonly twinNumber?: number;
}

/**
 * Writes the pending rows, parents first, so the tree is valid after each batch. A row whose name, slug or id is still
 * held by a folder that gives it up later stays pending, for a second call.
 */
export async function writeRows(
  context: ImportContext,
  order: RowOrder,
  onDone: (count: number) => void,
): Promise<void> {
  const { staging } = context;
  /** The ids of the new folders on the way down to the current row, by depth. */
  const newIds: string[] = [];
  const twinCounts = new Map<string, number>();
  const countTwin = (parent: number, { variants }: StagedFolder): number | undefined => {
    if (twinCounts.size > MAX_COUNTED_TITLES) twinCounts.clear();
    const key = `${parent} ${variants[0]?.title}`;
    const count = (twinCounts.get(key) ?? 0) + 1;
    twinCounts.set(key, count);
    return count > FEW_TWINS ? count : undefined;
  };
  const writeOf = (row: number): RowWrite => {
    const [staged, stored, parent, depth] = [
      staging.staged(row),
      staging.folderId(row),
      staging.parents.get(row),
      order.depths.get(row),
    ];
    const id = stored ?? (staging.is(row, 'needsNewId') ? undefined : staged.id) ?? newId();
    newIds[depth] = id;
    return {
      row,
      staged,
      id,
      parentId: parent === NONE ? null : (staging.folderId(parent) ?? newIds[depth - 1] ?? null),
      isNew: !stored,
      twinNumber: !stored && staging.is(row, 'twin') ? countTwin(parent, staged) : undefined,
    };
  };
  for await (const rows of rowBatches(staging, (row) => staging.is(row, 'pending'), order.rows)) {
    const writes = rows.map(writeOf);
    const unsettled = await writeBatch(context, (writeContext) => writeAll(context, writeContext, order, writes));
    for (const { row, staged, id, isNew } of writes) {
      staging.mark(row, 'pending', unsettled.has(row));
      // A row that gives its own name may be written again in the second pass, and any row reordered. Both need its id, as does a link.
      const isLinkedById = staging.is(row, 'gainsLinks') && staged.externalId === undefined;
      if (isNew && (isLinkedById || staged.name !== undefined || context.options.order || unsettled.has(row)))
        staging.match(row, id);
    }
    onDone(rows.length);
  }
}

async function writeAll(
  context: ImportContext,
  writeContext: WriteContext,
  order: RowOrder,
  writes: readonly RowWrite[],
): Promise<Set<number>> {
  const { reader: tx } = writeContext;
  const { keySets } = context.staging;
  const stored = await storedOf(tx, writes);
  const prepared = writes.map((write) => {
    const { row, staged, id, parentId } = write;
    const before = stored.get(id);
    const input = { row, staged, needed: keySets.keysOf(order.needed.get(row)), warn: () => {} };
    const merged: Folder = { ...merge(context, before?.folder, input), id, parentId };
    return { write, before, wanted: write.twinNumber ? numberedTwin(tx, merged, write.twinNumber) : merged };
  });
  await prefetch(context, tx, prepared);
  const unsettled = new Set<number>();
  for (const { write, before, wanted } of prepared) {
    const saved = await writeFolder(context, writeContext, write, before, wanted);
    if ((write.staged.name !== undefined || (before && hasSlugs(write.staged))) && !isAsWanted(saved, wanted))
      unsettled.add(write.row);
  }
  return unsettled;
}

/** The stored folders of these rows, by id. Refuses when one is gone, or when a new row's id has been taken. */
async function storedOf(tx: Transaction, writes: readonly RowWrite[]): Promise<Map<string, Lineage>> {
  const stored = new Map<string, Lineage>();
  const reads = writes
    .filter(({ isNew, staged }) => !isNew || staged.id)
    .map(async ({ id, isNew }) => {
      const before = isNew ? undefined : await tx.lineage(id);
      if (isNew ? await tx.folder(id) : !before) throw changedMeanwhile(`The folder ${id}`);
      if (before) stored.set(id, before);
    });
  await Promise.all(reads);
  return stored;
}

/** Loads in a few queries what the sequential writes will look up. */
async function prefetch(
  context: ImportContext,
  tx: Transaction,
  prepared: readonly { write: RowWrite; wanted: Folder }[],
): Promise<void> {
  const born = new Set(prepared.filter(({ write }) => write.isNew).map(({ write }) => write.id));
  const parentIds = new Set(prepared.map(({ wanted }) => wanted.parentId).filter((id) => id === null || !born.has(id)));
  await Promise.all([...parentIds].map((id) => id && tx.lineage(id)));
  for (const id of parentIds) if (tx.hasNoStoredChildren(id)) parentIds.delete(id);
  const keys: string[] = [];
  for (const { write, wanted } of prepared) {
    const { parentId, externalId, variants } = wanted;
    if (externalId !== null) keys.push(externalKey(externalId));
    for (const { identifier } of variants) if (identifier) keys.push(identifierKey(identifier));
    if (!parentIds.has(parentId)) continue;
    for (const text of siblingTexts(tx, wanted, allowsEqualTitles(context, write)))
      keys.push(siblingKey(parentId, text));
  }
  await tx.loader.prefetchKeys(keys);
  const withSiblings = prepared.map(({ wanted }) => wanted).filter(({ parentId }) => parentIds.has(parentId));
  await tx.loader.prefetchKeys(recordSlugKeys(tx, withSiblings));
}

async function writeFolder(
  context: ImportContext,
  writeContext: WriteContext,
  write: RowWrite,
  before: Lineage | undefined,
  wanted: Folder,
): Promise<Folder> {
  const { reader: tx, caller } = writeContext;
  const { staged } = write;
  const links = staged.associations ? await missingLinks(tx, before?.folder, staged) : [];
  if (!caller.admin) {
    const parent = wanted.parentId === null ? null : ((await tx.lineage(wanted.parentId)) ?? null);
    const fields = [...changedFields(before?.folder ?? null, wanted), ...linkChanges(links)];
    // A name that is yet to be generated is checked against the guarded paths when it is saved.
    requireWriteRights(writeContext, before, below(parent, { ...wanted, name: wanted.name || ' ' }), fields);
  }
  const isPlaced = before?.folder.parentId !== wanted.parentId;
  let folder = isPlaced ? { ...wanted, position: lastPosition(tx) } : wanted;
  if (!before) folder = { ...folder, createdAt: folder.createdAt || tx.now, updatedAt: folder.updatedAt || tx.now };
  if (staged.name !== undefined || write.twinNumber || (before && (isPlaced || hasSlugs(staged))))
    folder = await withPlaceholders(tx, folder);

  const options: SaveOptions = {
    asStored: !!staged.stored && !before,
    // A row that is known by its title alone must not double a folder that someone else has just made.
    tolerate: ({ sibling, point }) => !ownVariant(sibling, point.key) || !ownVariant(folder, point.key),
    allowsEqualTitles: allowsEqualTitles(context, write),
    isPrefetched: true,
  };
  const saved = (await (before ? saveFolder : addFolder)(tx, folder, options)).folder;
  if (before?.folder.associationCount && !staged.stored) await inheritAssociations(tx, before.folder, saved);
  if (links.length > 0) await addAssociations(tx, saved.id, links);
  return saved;
}

/** The folder with temporary values for a name, slugs or external id that other folders still hold. */
async function withPlaceholders(tx: Transaction, folder: Folder): Promise<Folder> {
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

/** Whether the plan has accepted the row's title, whatever siblings have it too. */
function allowsEqualTitles({ staging }: ImportContext, { row, staged, isNew }: RowWrite): boolean {
  return !isNew || hasIdentity(staged) || staged.name !== undefined || staging.is(row, 'twin');
}

/** Proposes a numbered name and slug, since looking up the plain ones would load every sibling of that title. */
function numberedTwin(tx: Transaction, folder: Folder, number: number): Folder {
  const title = folder.variants[0]?.title ?? '';
  const variants = folder.variants.map((variant) => {
    if (variant.slug !== TO_BE_MADE || variant.title !== title) return variant;
    return { ...variant, slug: numbered(madeSlug(tx, variant), number) };
  });
  return { ...folder, name: folder.name || numbered(nameFrom(title), number), variants };
}

function hasSlugs({ variants }: StagedFolder): boolean {
  return variants.some(({ slug }) => slug !== undefined);
}

function isAsWanted(saved: Folder, wanted: Folder): boolean {
  const hasItsSlugs = wanted.variants.every(
    ({ key, slug }) => slug === TO_BE_MADE || ownVariant(saved, key)?.slug === slug,
  );
  return saved.name === wanted.name && saved.externalId === wanted.externalId && hasItsSlugs;
}
