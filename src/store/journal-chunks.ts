import type { Change } from '../tree/model/model.ts';

export const CHUNK_CHANGES = 250;
const CHUNK_LENGTH = 256 * 1024;

/** The journal is stored in runs of changes, which makes it a small part of a bulk write's cost. */
export interface Chunk {
  /** The position of its last change. */
  seq: number;
  at: string;
  folderIds: string[];
  /** A JSON list of changes. */
  changes: string;
}

export function toChunks(changes: readonly Change[]): Chunk[] {
  const chunks: Chunk[] = [];
  let texts: string[] = [];
  let length = 0;
  let ids = new Set<string>();
  for (const [index, change] of changes.entries()) {
    const text = JSON.stringify(change);
    texts.push(text);
    length += text.length;
    if (change.folderId) ids.add(change.folderId);
    if (texts.length < CHUNK_CHANGES && length < CHUNK_LENGTH && index < changes.length - 1) continue;
    chunks.push({ seq: change.seq, at: change.at, folderIds: [...ids], changes: `[${texts.join(',')}]` });
    [texts, length, ids] = [[], 0, new Set()];
  }
  return chunks;
}

export function pickChanges(changes: readonly Change[], afterSeq: number, limit: number, folderId?: string): Change[] {
  return changes
    .filter((change) => change.seq > afterSeq && (!folderId || change.folderId === folderId))
    .slice(0, limit);
}
