import { LIMITS, requireWithin } from '../../common/limits.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import { byCodeUnit } from '../../text/collation.ts';
import type { Transaction } from '../db/transaction.ts';
import { variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';
import { lastPosition } from '../rules/positions.ts';

const ASSOCIATIONS_PER_QUERY = 5000;
const FIELDS_PER_CHANGE = 100;

export type Link = Omit<Association, 'folderId'>;

/**
 * Adds the associations that the folder lacks. A ref that is new to it goes last, unless its link has a position.
 * The folder's version stays, so an editor's `If-Match` is not disturbed. A caller who has read the folder's
 * associations with these refs passes them as `present`.
 */
export async function addAssociations(
  tx: Transaction,
  folderId: string,
  links: readonly Link[],
  present?: readonly Association[],
): Promise<void> {
  const folder = await tx.folder(folderId);
  if (!folder || links.length === 0) return;
  const refs = links.length <= ASSOCIATIONS_PER_QUERY ? links.map(({ ref }) => ref) : undefined;
  const known = present ?? (folder.associationCount > 0 ? await tx.associations({ folderIds: [folderId], refs }) : []);
  const byRef = new Map<string, Association[]>();
  for (const association of known)
    if (!byRef.get(association.ref)?.push(association)) byRef.set(association.ref, [association]);
  const added: Association[] = [];
  const last = lastPosition(tx);
  for (const { ref, key, position = positionAfter(last, added.length), rank } of links) {
    const others = byRef.get(ref);
    if (others?.some((other) => other.key === key)) continue;
    const other = others?.at(-1);
    const association = other
      ? { ...other, key }
      : { folderId, ref, key, position, ...(rank !== undefined && { rank }) };
    if (!others?.push(association)) byRef.set(ref, [association]);
    added.push(association);
  }
  requireWithin('associations', folder.associationCount + added.length, "The number of the folder's associations");
  await writeAssociations(tx, folderId, added, true);
}

/** A position after all that exist, for the association with this index among those of one journal entry. */
export function appendedPosition(tx: Transaction, index: number): string {
  return positionAfter(lastPosition(tx), index);
}

function positionAfter(last: string, index: number): string {
  return `${last}${String(index).padStart(5, '0')}1`;
}

/** Gives associations, which must have been read in this transaction, another position or rank. */
export function replaceAssociation(tx: Transaction, changed: Association): void {
  tx.setAssociation(changed, false);
  tx.setAssociation(changed, true);
}

/** The order of a folder's refs. */
export function byPosition(a: Link, b: Link): number {
  return byCodeUnit(a.position ?? '', b.position ?? '') || byCodeUnit(a.ref, b.ref);
}

/** The order of a ref's folders: those that were set as a list, and then the others by id. */
export function byRank(a: Association, b: Association): number {
  return (a.rank ?? LIMITS.items) - (b.rank ?? LIMITS.items) || byCodeUnit(a.folderId, b.folderId);
}

/** Removes associations, which must have been read from this folder in this transaction. */
export function removeAssociations(tx: Transaction, folderId: string, present: readonly Association[]): Promise<void> {
  return writeAssociations(tx, folderId, present, false);
}

/** Cuts folders into runs whose associations one query may read: a few thousand, or those of a single folder. */
export function runsByAssociations(folders: readonly Folder[]): Folder[][] {
  const runs: Folder[][] = [];
  let count = Infinity;
  for (const folder of folders) {
    count += folder.associationCount;
    if (count <= ASSOCIATIONS_PER_QUERY) runs.at(-1)?.push(folder);
    else {
      runs.push([folder]);
      count = folder.associationCount;
    }
  }
  return runs;
}

/** The associations that belong to one variant alone. */
export async function variantAssociations(tx: Transaction, folderId: string, key: VariantKey): Promise<Association[]> {
  const folder = await tx.folder(folderId);
  return (await tx.associationsOf(folder ? [folder] : [])).filter((association) => association.key === key);
}

export async function copyVariantAssociations(
  tx: Transaction,
  folderId: string,
  from: VariantKey,
  to: VariantKey,
): Promise<void> {
  const links = (await variantAssociations(tx, folderId, from)).map(({ ref }) => ({ ref, key: to }));
  await addAssociations(tx, folderId, links);
}

/** A point's first own variant takes over the associations that held there. */
export async function inheritAssociations(tx: Transaction, before: Folder, after: Folder): Promise<void> {
  for (const { key } of after.variants) {
    const point = tx.schema.space.byKey(key);
    const read = point && variantAt(before, point);
    if (read && read.key !== key) await copyVariantAssociations(tx, after.id, read.key, key);
  }
}

async function writeAssociations(
  tx: Transaction,
  folderId: string,
  associations: readonly Association[],
  arePresent: boolean,
): Promise<void> {
  const folder = await tx.folder(folderId);
  if (!folder || associations.length === 0) return;
  for (const association of associations) tx.setAssociation(association, arePresent);
  tx.put(folder, {
    ...folder,
    associationCount: folder.associationCount + (arePresent ? 1 : -1) * associations.length,
  });
  const fields = associations.map(({ ref, key }) => ({
    field: 'association',
    ...(key !== null && { key }),
    from: arePresent ? null : ref,
    to: arePresent ? ref : null,
  }));
  for (let start = 0; start < fields.length; start += FIELDS_PER_CHANGE) {
    tx.log(arePresent ? 'associated' : 'dissociated', folderId, fields.slice(start, start + FIELDS_PER_CHANGE));
  }
}

export function byFolder(links: readonly Association[]): Map<string, Association[]> {
  const groups = new Map<string, Association[]>();
  for (const link of links) if (!groups.get(link.folderId)?.push(link)) groups.set(link.folderId, [link]);
  return groups;
}
