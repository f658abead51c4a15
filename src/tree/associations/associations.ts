import { requireWithin } from '../../common/limits.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import type { Transaction } from '../db/transaction.ts';
import { associationKey } from '../db/write-set.ts';
import { variantAt } from '../model/lineage.ts';
import type { Association, Folder } from '../model/model.ts';

const ASSOCIATIONS_PER_QUERY = 5000;
const FIELDS_PER_CHANGE = 100;

export type Link = Pick<Association, 'ref' | 'key'>;

/** Adds the associations that the folder lacks. Its version stays, so an editor's `If-Match` is not disturbed. */
export async function addAssociations(tx: Transaction, folderId: string, links: readonly Link[]): Promise<void> {
  const folder = await tx.folder(folderId);
  if (!folder || links.length === 0) return;
  const wanted = new Map(links.map(({ ref, key }) => [associationKey({ folderId, ref, key }), { folderId, ref, key }]));
  if (folder.associationCount > 0) {
    const ref = links.length === 1 ? links[0]?.ref : undefined;
    for (const known of await tx.associations({ folderIds: [folderId], ref })) wanted.delete(associationKey(known));
  }
  requireWithin('associations', folder.associationCount + wanted.size, "The number of the folder's associations");
  await writeAssociations(tx, folderId, [...wanted.values()], true);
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
