import { FoldexError, quote } from '../../common/errors.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import { type Reader, topOf } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import type { StoredKind } from '../model/kinds.ts';
import { below, type Lineage } from '../model/lineage.ts';
import { TRASH, type Variant } from '../model/model.ts';

/** Record kinds: entries by their `order`, each entry's `order` by its id, and the pieces of removed variants. */
export const TRASH_ENTRY = 'trash';
const TRASH_ORDER = 'trash-order';
export const TRASH_PIECE = 'trash-piece';

interface TrashEntryBase {
  /** The entry's id. For a deleted folder, it is the folder's id. */
  id: string;
  /** The entry's sort key: the journal position of the deletion, then the id. */
  order: string;
  folderId: string;
  /** Left out for a folder. */
  nodeKind?: StoredKind;
  /** The folder's titles at that time. */
  variants: Pick<Variant, 'key' | 'title'>[];
  deletedAt: string;
  deletedBy: string;
  /** A purge has begun, so it can no longer be restored. */
  isPurging?: true;
}

export interface FolderEntry extends TrashEntryBase {
  kind: 'folder';
  parentId: string | null;
  path: string;
  /** The siblings that shared a title with it, and may do so again. */
  twins: string[];
}

export interface VariantEntry extends TrashEntryBase {
  kind: 'variant';
  key: VariantKey;
  path: string;
  /** Pieces are numbered from 0, children before their parents. */
  pieces: number;
  /** The journal position of the last piece. A folder that was created later only reuses a purged one's id. */
  endSeq?: number;
}

export type TrashEntry = FolderEntry | VariantEntry;

/** What one folder lost when variants were removed. `twins` are as for a folder. Many refs take several pieces. */
export type TrashPiece =
  | { folderId: string; kind: 'variant'; variant: Variant; twins: string[] }
  | { folderId: string; kind: 'refs'; key: VariantKey; refs: string[] }
  | { folderId: string; kind: 'folder' };

export const pieceId = (entry: VariantEntry, index: number): string => `${entry.id}/${index}`;

/** The common part of a new entry. Its order is the journal position that the deletion is about to take. */
export function newEntry(tx: Transaction, { folder }: Lineage, id: string): TrashEntryBase {
  return {
    id,
    order: `${String(tx.seq + 1).padStart(16, '0')}/${id}`,
    folderId: folder.id,
    ...(folder.kind && { nodeKind: folder.kind }),
    variants: folder.variants.map(({ key, title }) => ({ key, title })),
    deletedAt: tx.now,
    deletedBy: tx.caller.name,
  };
}

export function putEntry(tx: Transaction, entry: TrashEntry): void {
  tx.setRecord(TRASH_ENTRY, entry.order, entry);
  tx.setRecord(TRASH_ORDER, entry.id, entry.order);
}

export function dropEntry(tx: Transaction, entry: TrashEntry): void {
  tx.setRecord(TRASH_ENTRY, entry.order, undefined);
  tx.setRecord(TRASH_ORDER, entry.id, undefined);
}

export async function findEntry(reader: Reader, id: string): Promise<TrashEntry | undefined> {
  const order = await reader.record<string>(TRASH_ORDER, id);
  return order === undefined ? undefined : reader.record<TrashEntry>(TRASH_ENTRY, order);
}

/**
 * Where a folder is, or was before it went to the trash: the place that rights to it are judged by.
 * When its former parent has been purged, it lies on no path.
 */
export async function lastPlaceOf(reader: Reader, folderId: string, hops = 0): Promise<Lineage | undefined> {
  const ancestry = await reader.ancestry(folderId);
  if (!ancestry || topOf(ancestry).parentId !== TRASH) return ancestry;
  const entry = await findEntry(reader, topOf(ancestry).id);
  const parentId = entry?.kind === 'folder' ? entry.parentId : TRASH;
  const formerParent =
    parentId === null
      ? null
      : entry && hops < 128
        ? await placeAt(reader, parentId, seqOf(entry), hops + 1)
        : undefined;
  const nowhere = below(null, { ...topOf(ancestry), id: TRASH, name: '' });
  const regraft = ({ parent, folder }: Lineage): Lineage =>
    below(parent ? regraft(parent) : formerParent === undefined ? nowhere : formerParent, folder);
  return regraft(ancestry);
}

/** `lastPlaceOf` the folder that had this id at a journal position. An import may have given the id to another since. */
export async function placeAt(reader: Reader, folderId: string, seq: number, hops = 0): Promise<Lineage | undefined> {
  const place = await lastPlaceOf(reader, folderId, hops);
  return (place?.folder.createdSeq ?? 0) > seq ? undefined : place;
}

/** The journal position of the deletion. */
export function seqOf({ order }: TrashEntry): number {
  return Number.parseInt(order, 10);
}

export function notInTrash(id: string): FoldexError {
  return new FoldexError('not_found', `The trash has no entry ${quote(id)}. List the trash to see its ids.`);
}
