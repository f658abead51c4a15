import { isUuid } from '../../common/ids.ts';
import type { Reader } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import { isItem } from '../model/kinds.ts';
import { externalKey } from '../model/lookup-keys.ts';
import type { Association, Folder } from '../model/model.ts';

/** The refs by which an association links an item into a folder. */
export function refsOf({ id, externalId }: Folder): string[] {
  return externalId === null || externalId === id ? [id] : [id, externalId];
}

/** The stored items, live or trashed, that these refs name. */
export async function itemsNamed({ snapshot }: Reader, refs: readonly string[]): Promise<Folder[]> {
  const ids = refs.filter(isUuid);
  const found = await Promise.all([
    ids.length > 0 ? snapshot.folders(ids) : [],
    refs.length > 0 ? snapshot.find(refs.map(externalKey)) : [],
  ]);
  return [
    ...new Map(
      found
        .flat()
        .filter(isItem)
        .map((item) => [item.id, item]),
    ).values(),
  ];
}

/** Journals the links among associations that a purge destroys. Nothing else could tell a lagging index their items. */
export async function logLostLinks(tx: Transaction, folderId: string, lost: readonly Association[]): Promise<void> {
  const named = new Set(
    (
      await itemsNamed(
        tx,
        lost.map(({ ref }) => ref),
      )
    ).flatMap(refsOf),
  );
  const fields = lost.flatMap(({ ref }) => (named.has(ref) ? { field: 'association', from: ref, to: null } : []));
  if (fields.length > 0) tx.log('dissociated', folderId, fields);
}
