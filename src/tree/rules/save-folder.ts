import { FoldexError, quote } from '../../common/errors.ts';
import { extended } from '../../common/extended.ts';
import { newId } from '../../common/ids.ts';
import { LIMITS, requireWithin } from '../../common/limits.ts';
import { FOLDER_TYPE } from '../../schema/node-types.ts';
import type { Transaction } from '../db/transaction.ts';
import { below, isWithin, type Lineage, pathOf, propertiesOf } from '../model/lineage.ts';
import { type Change, type Folder, TRASH, type Variant } from '../model/model.ts';
import { contentBytes } from '../model/sizes.ts';
import { may } from '../permissions/caller.ts';
import { requireUnguarded } from '../permissions/rights.ts';
import { changedFields, formerAddresses } from './folder-changes.ts';
import { requireFitsKind } from './kind-rules.ts';
import { raiseAncestors, requireNothingHidden, withinDepth } from './place-rules.ts';
import { lastPosition } from './positions.ts';
import {
  type EqualTitle,
  equalTitles,
  hasTitle,
  prefetchSiblings,
  TO_BE_MADE,
  titleTaken,
  uniqueName,
  withUniqueSlug,
} from './sibling-rules.ts';

export interface SaveOptions {
  /** Returns true to allow a new pair of siblings with equal titles. */
  tolerate?(clash: EqualTitle): boolean;
  /** Skips the look-up of siblings with an equal title, which takes as long as there are such siblings. */
  allowsEqualTitles?: boolean;
  /** Skips the rules on visibility and child types, so that a backup restores folders that forced settings broke. */
  asStored?: boolean;
  /** The caller has fetched what the sibling rules ask for. It only saves time. */
  isPrefetched?: boolean;
}

/** A folder for `addFolder`, placed last. Add it before making the next one. */
export function newFolder(tx: Transaction, fields: Partial<Folder> & Pick<Folder, 'parentId' | 'variants'>): Folder {
  const kind = fields.kind ?? tx.schema.types.of(fields.type ?? FOLDER_TYPE).kind;
  return {
    id: fields.id ?? newId(),
    name: TO_BE_MADE,
    type: FOLDER_TYPE,
    externalId: null,
    position: lastPosition(tx),
    version: 1,
    height: 0,
    shared: {},
    associationCount: 0,
    formerAddresses: [],
    createdAt: tx.now,
    updatedAt: tx.now,
    ...fields,
    ...(kind !== 'folder' && { kind }),
  };
}

/** Writes a new folder, whose id must be unused, under the same rules as `saveFolder`. */
export function addFolder(tx: Transaction, folder: Folder, options: SaveOptions = {}): Promise<Lineage> {
  return write(tx, null, folder, options);
}

/**
 * Writes a stored folder as a live one, under every rule of the tree's structure, and journals what changed. It makes
 * the name and the slugs that are `TO_BE_MADE`, and writes nothing when nothing differs. Rights and property values
 * are the caller's to check.
 */
export async function saveFolder(tx: Transaction, folder: Folder, options: SaveOptions = {}): Promise<Lineage> {
  const before = await tx.folder(folder.id);
  if (!before) throw new FoldexError('folder_not_found', 'The folder has been purged.');
  // The height and the count of associations may have changed since the caller read the folder.
  const { height, associationCount, createdSeq } = before;
  return write(tx, before, { ...folder, height, associationCount, ...(createdSeq && { createdSeq }) }, options);
}

async function write(tx: Transaction, before: Folder | null, wanted: Folder, options: SaveOptions): Promise<Lineage> {
  const was = (before && (await tx.lineage(before))) ?? null;
  const parent = await requireLiveParent(tx, wanted);
  const isPlaced = before?.parentId !== wanted.parentId;

  let folder = wanted;
  requireSize(folder);
  requireFitsKind(tx.schema, before, below(parent, folder), options.asStored);
  if (!options.asStored) requireNothingHidden(tx.schema, was, below(parent, folder));
  if (parent && !options.asStored && (isPlaced || before?.type !== folder.type))
    tx.schema.types.requireAllowedChild(parent.folder.type, folder.type);
  if (isPlaced) folder = await withinDepth(tx, folder, parent);
  const checkingIds = requireFreeIds(tx, was?.folder, folder);
  await (options.isPrefetched ? checkingIds : Promise.all([checkingIds, prefetchSiblings(tx, folder, options)]));
  folder = await applySiblingRules(tx, before, folder, options);
  if (isPlaced || before?.name !== folder.name) {
    requireUnguarded(tx, was);
    requireUnguarded(tx, below(parent, folder));
  }

  const fields = changedFields(before, folder);
  if (was && fields.length === 0) return was;
  folder = before ? revised(tx, before, folder) : extended(folder, { createdSeq: tx.seq + 1 });
  tx.put(before, folder);
  tx.log(changeKindOf(before, folder), folder.id, fields);
  return below(raiseAncestors(tx, parent, folder.height), folder);
}

/** `after` as the next version of `before`. */
export function revised(tx: Transaction, before: Folder, after: Folder): Folder {
  return { ...after, version: before.version + 1, updatedAt: tx.now, formerAddresses: formerAddresses(before, after) };
}

export function externalIdTaken(externalIds: string[], cure: string): FoldexError {
  const named =
    externalIds.slice(0, 5).map(quote).join(', ') +
    (externalIds.length > 5 ? ` and ${externalIds.length - 5} more` : '');
  return new FoldexError('external_id_taken', `Another folder has the external id ${named}. ${cure}`);
}

async function requireLiveParent(tx: Transaction, folder: Folder): Promise<Lineage | null> {
  if (folder.parentId === null) return null;
  const parent = await tx.lineage(folder.parentId);
  if (!parent) throw new FoldexError('folder_not_found', 'The parent has been deleted. Choose another parent.');
  if (!isWithin(parent, folder.id)) return parent;
  throw new FoldexError(
    'move_into_self',
    `${pathOf(parent)} is the folder itself or lies below it. Choose another parent.`,
  );
}

async function requireFreeIds(tx: Transaction, live: Folder | undefined, folder: Folder): Promise<void> {
  const isOther = (holder: Lineage | undefined): boolean => !!holder && holder.folder.id !== folder.id;
  const { externalId } = folder;
  if (externalId !== null && externalId !== live?.externalId && isOther(await tx.byExternalId(externalId))) {
    throw externalIdTaken([externalId], 'Give another one.');
  }
  for (const { identifier } of folder.variants) {
    if (!identifier || live?.variants.some((variant) => variant.identifier === identifier)) continue;
    if (isOther(await tx.byIdentifier(identifier))) throw externalIdTaken([identifier], 'Give another one.');
  }
}

async function applySiblingRules(
  tx: Transaction,
  before: Folder | null,
  folder: Folder,
  { tolerate, allowsEqualTitles }: SaveOptions,
): Promise<Folder> {
  const name = await uniqueName(tx, folder);
  if (tx.schema.settings.uniqueTitles && !allowsEqualTitles) {
    const isOld = ({ point, title }: EqualTitle): boolean =>
      before?.parentId === folder.parentId && hasTitle(before, point, title);
    const clashes = (await equalTitles(tx, folder)).filter((clash) => !isOld(clash) && !tolerate?.(clash));
    if (clashes.length > 0) {
      const place = (before && (await tx.lineage(before))) ?? (await tx.ancestry(folder)) ?? null;
      throw titleTaken(clashes, (point) => !before || may(tx.caller, 'read', place, point));
    }
  }
  const named = { ...folder, name };
  const variants: Variant[] = [];
  for (const variant of folder.variants) variants.push(await withUniqueSlug(tx, before, named, variant));
  return { ...named, variants };
}

export function requireSize(folder: Folder): void {
  const bytes = contentBytes(folder);
  requireWithin('folderBytes', bytes, "The size of the folder's variants in bytes");
  for (const variant of folder.variants) {
    const properties = propertiesOf(folder, variant);
    requireWithin('properties', Object.keys(properties).length, 'The number of properties');
    requireWithin('aliases', variant.aliases?.length ?? 0, 'The number of aliases');
    if (bytes <= LIMITS.variantBytes) continue;
    requireWithin('aliasBytes', Buffer.byteLength(variant.aliases?.join('') ?? ''), 'The size of the aliases in bytes');
    requireWithin('variantBytes', Buffer.byteLength(JSON.stringify(properties)), 'The size of the properties in bytes');
  }
}

function changeKindOf(before: Folder | null, after: Folder): Change['kind'] {
  if (!before) return 'created';
  if (before.parentId === TRASH) return 'restored';
  return before.parentId === after.parentId ? 'updated' : 'moved';
}
