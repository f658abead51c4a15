import type { Reader } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import { revisionsOf } from '../model/file.ts';
import { TRASH_PIECE, type TrashPiece } from './trash.ts';

/** The record kind that lists, by a folder's id, the pieces of the trash that hold refs of its removed variants. */
const REF_PIECES = 'trash-ref-pieces';

/** The record kind that lists, by a hash, the pieces that hold a variant with those bytes. */
const HASH_PIECES = 'trash-hash-pieces';

/** Writes a piece of the trash, or with `isPresent` false deletes it, and keeps the lists of pieces current. */
export async function setPiece(tx: Transaction, id: string, piece: TrashPiece, isPresent: boolean): Promise<void> {
  tx.setRecord(TRASH_PIECE, id, isPresent ? piece : undefined);
  const list = async (kind: string, key: string): Promise<void> => {
    const ids = ((await tx.record<string[]>(kind, key)) ?? []).filter((other) => other !== id);
    if (isPresent) ids.push(id);
    tx.setRecord(kind, key, ids.length > 0 ? ids : undefined);
  };
  if (piece.kind === 'refs') await list(REF_PIECES, piece.folderId);
  const file = piece.kind === 'variant' && piece.variant.file;
  for (const { hash } of file ? revisionsOf(file) : []) await list(HASH_PIECES, hash);
}

export async function isInTrashedVariant(reader: Reader, hash: string): Promise<boolean> {
  return (await reader.record(HASH_PIECES, hash)) !== undefined;
}

export async function refPiecesOf(tx: Transaction, folderId: string): Promise<string[]> {
  return (await tx.record<string[]>(REF_PIECES, folderId)) ?? [];
}

/** Takes a ref out of a piece, so that no restore brings it back. Returns whether the piece had it. */
export async function dropTrashedRef(tx: Transaction, pieceId: string, ref: string): Promise<boolean> {
  const piece = await tx.record<TrashPiece>(TRASH_PIECE, pieceId);
  if (piece?.kind !== 'refs' || !piece.refs.includes(ref)) return false;
  tx.setRecord(TRASH_PIECE, pieceId, { ...piece, refs: piece.refs.filter((other) => other !== ref) });
  return true;
}
