import { createHash } from 'node:crypto';
import { type Journal, JournalTrimmed } from '../../src/changes/consumer-cursor.ts';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import { type Checkpoint, IndexMissing } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { Change } from '../../src/tree/model/model.ts';
import type { IndexerContext } from '../context.ts';
import { updateGeneration } from './generations.ts';

/** Following the journal cannot make this generation equal the tree. */
export class RebuildRequired extends Error {
  override readonly name = 'RebuildRequired';
}

function checksumOf(change: Change | undefined): string {
  if (!change) return '';
  return createHash('sha256').update(`${change.at} ${change.kind} ${change.folderId}`).digest('hex').slice(0, 16);
}

/** The checksum of the journal entry at `seq`; `''` when the journal does not have it. */
export async function checksumAt(
  { head, snapshot }: Reader,
  seq: number,
  journal: Journal = snapshot,
): Promise<string> {
  return seq > head.trimmedSeq && seq <= head.seq ? checksumOf((await journal.changes(seq - 1, 1))[0]) : '';
}

/**
 * Refuses a store that has not gone through `checkpoint`, which must have been known before the snapshot was taken.
 * A restored backup brings its own index state along, so only the engine's checkpoint reveals it.
 */
export async function requireHistory(reader: Reader, checkpoint: Checkpoint, journal?: Journal): Promise<void> {
  const { seq, trimmedSeq } = reader.head;
  if (checkpoint.seq <= trimmedSeq) return;
  if (checkpoint.seq <= seq && checkpoint.checksum === (await checksumAt(reader, checkpoint.seq, journal))) return;
  throw new RebuildRequired(
    'The index holds changes that the store does not have; the store was restored from a backup.',
  );
}

/** Checks that the generation is whole and belongs to this store's history. Resolves to its checkpoint. */
export async function requireHealthy(
  { tree, indices }: IndexerContext,
  generation: GenerationState,
): Promise<Checkpoint> {
  if (generation.fault) throw new RebuildRequired(generation.fault);
  const checkpoint = await indices.checkpoint(generation);
  if (!checkpoint || checkpoint.seq < generation.position)
    throw new RebuildRequired('The index has lost changes that it had confirmed.');
  await tree.read(async (reader) => {
    if (reader.head.storeId !== generation.storeId)
      throw new RebuildRequired('The index was built from another store.');
    await requireHistory(reader, checkpoint);
  });
  return checkpoint;
}

export function isRebuildRequired(error: unknown): error is RebuildRequired | IndexMissing | JournalTrimmed {
  return error instanceof RebuildRequired || error instanceof IndexMissing || error instanceof JournalTrimmed;
}

/**
 * Records that a generation has to be replaced, and resets its position to 0, so that no search counts it as caught up.
 * Any other kind of error is rethrown.
 */
export async function recordFault(context: IndexerContext, generationId: string, error: unknown): Promise<void> {
  if (!isRebuildRequired(error)) throw error;
  await updateGeneration(context, generationId, ({ fault }) =>
    fault ? undefined : { fault: error.message, position: 0 },
  );
}
