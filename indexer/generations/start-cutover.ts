import { requireJournal } from '../../src/changes/consumer-cursor.ts';
import { FoldexError } from '../../src/common/errors.ts';
import { newId } from '../../src/common/ids.ts';
import type { JobView } from '../../src/jobs/job-view.ts';
import { type GenerationState, readIndexState } from '../../src/search/consistency/index-state.ts';
import { type IndexerContext, REBUILD, ROLLBACK } from '../context.ts';
import type { RebuildResult, RollbackResult } from '../responses.ts';
import { reserve } from './cutover.ts';
import { matchesAnalysis, OTHER_ANALYSIS } from './generations.ts';
import { isRebuildRequired, requireHealthy } from './index-health.ts';

export interface RollbackInput {
  /** The generation to return to. Naming it keeps a job that runs twice from rolling back twice. */
  readonly generation: string;
}

export async function startRebuild(context: IndexerContext, actor: string): Promise<JobView<RebuildResult>> {
  const id = newId();
  await reserve(context, id, false);
  return context.jobs.start(REBUILD, {}, actor, id);
}

export async function startRollback(context: IndexerContext, actor: string): Promise<JobView<RollbackResult>> {
  const { previous } = await readIndexState(context.records);
  const input: RollbackInput = { generation: (await requireRollbackTarget(context, previous)).id };
  const id = newId();
  await reserve(context, id, true);
  return context.jobs.start(ROLLBACK, input, actor, id);
}

async function requireRollbackTarget(
  context: IndexerContext,
  generation: GenerationState | null,
): Promise<GenerationState> {
  if (!generation) throw rollbackImpossible('There is no earlier generation.');
  try {
    await context.tree.read((reader) => {
      if (!matchesAnalysis(generation, reader.schema)) throw rollbackImpossible(OTHER_ANALYSIS);
      if (!generation.fault) requireJournal(reader, generation.position, 'the index');
    });
    await requireHealthy(context, generation);
    return generation;
  } catch (error) {
    throw isRebuildRequired(error) ? rollbackImpossible(error.message) : error;
  }
}

export function rollbackImpossible(reason: string): FoldexError {
  const message = `The index cannot return to the generation before. ${reason} Run "foldex reindex" instead.`;
  return new FoldexError('rollback_impossible', message);
}
