import { createHash } from 'node:crypto';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import { type Checkpoint, IndexMissing } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { Change } from '../../src/tree/model/model.ts';
import type { Context } from '../context.ts';
import { amendGeneration } from './generations.ts';

/** Following the journal cannot make this generation equal the tree. */
export class RebuildRequired extends Error {
  override readonly name = 'Unsound';
}

export function checksumOf(change: Change | undefined): string {
  if (!change) return '';
  return createHash('sha256').update(`${change.at} ${change.kind} ${change.folderId}`).digest('hex').slice(0, 16);
}

/** `''` when the journal does not have that position. */
export async function checksumAt({ head, snapshot }: Reader, seq: number): Promise<string> {
  return seq > head.trimmedSeq && seq <= head.seq ? checksumOf((await snapshot.changes(seq - 1, 1))[0]) : '';
}

/**
 * Refuses a store that has not gone through `mark`, which must have been known before the snapshot was taken.
 * A restored backup brings its own index state along, so only the engine's mark can give it away.
 */
export async function requireHistory(reader: Reader, mark: Checkpoint): Promise<void> {
  const { seq, trimmedSeq } = reader.head;
  if (mark.seq <= trimmedSeq) return;
  if (mark.seq <= seq && mark.checksum === (await checksumAt(reader, mark.seq))) return;
  throw new RebuildRequired(
    'The index holds changes that the store does not have; the store was restored from a backup.',
  );
}

export function requireJournal({ head }: Reader, position: number): void {
  if (position < head.trimmedSeq)
    throw new RebuildRequired('The journal no longer reaches back to the position of the index.');
}

/** Resolves to the generation's mark. */
export async function requireHealthy({ tree, indices }: Context, generation: GenerationState): Promise<Checkpoint> {
  if (generation.fault) throw new RebuildRequired(generation.fault);
  const mark = await indices.checkpoint(generation);
  if (!mark || mark.seq < generation.position)
    throw new RebuildRequired('The index has lost changes that it had confirmed.');
  await tree.read(async (reader) => {
    if (reader.head.storeId !== generation.storeId)
      throw new RebuildRequired('The index was built from another store.');
    await requireHistory(reader, mark);
  });
  return mark;
}

export function isRebuildRequired(error: unknown): error is RebuildRequired | IndexMissing {
  return error instanceof RebuildRequired || error instanceof IndexMissing;
}

/** Records that a generation has to be replaced, and rethrows any other kind of error. It then vouches for nothing. */
export async function recordFault(context: Context, generationId: string, error: unknown): Promise<void> {
  if (!isRebuildRequired(error)) throw error;
  await amendGeneration(context, generationId, ({ fault }) =>
    fault ? undefined : { fault: error.message, position: 0 },
  );
}
