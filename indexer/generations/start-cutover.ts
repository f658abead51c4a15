import { FoldexError } from '../../src/common/errors.ts';
import { newId } from '../../src/common/ids.ts';
import type { JobView } from '../../src/jobs/job-view.ts';
import { type GenerationState, readIndexState } from '../../src/search/consistency/index-state.ts';
import { type Context, REBUILD, ROLLBACK } from '../context.ts';
import type { RebuildResult, RollbackResult } from '../responses.ts';
import { reserve } from './cutover.ts';
import { fits } from './generations.ts';
import { isRebuildRequired, requireHealthy, requireJournal } from './index-health.ts';

export interface RollbackInput {
  /** Named, so that a job that runs twice does not roll back twice. */
  readonly generation: string;
}

export async function startRebuild(context: Context, actor: string): Promise<JobView<RebuildResult>> {
  const id = newId();
  await reserve(context, id, false);
  return context.jobs.start(REBUILD, {}, actor, id);
}

export async function startRollback(context: Context, actor: string): Promise<JobView<RollbackResult>> {
  const { previous } = await readIndexState(context.records);
  const input: RollbackInput = { generation: (await requireRevivable(context, previous)).id };
  const id = newId();
  await reserve(context, id, true);
  return context.jobs.start(ROLLBACK, input, actor, id);
}

export async function requireRevivable(context: Context, generation: GenerationState | null): Promise<GenerationState> {
  if (!generation) throw rollbackImpossible('There is no earlier generation.');
  try {
    await context.tree.read((reader) => {
      if (!fits(generation, reader.schema)) throw rollbackImpossible(UNFIT);
      if (!generation.fault) requireJournal(reader, generation.position);
    });
    await requireHealthy(context, generation);
    return generation;
  } catch (error) {
    throw isRebuildRequired(error) ? rollbackImpossible(error.message) : error;
  }
}

export const UNFIT = 'It was built for other dimensions, node types or text analysis.';

export function rollbackImpossible(reason: string): FoldexError {
  const message = `The index cannot return to the generation before. ${reason} Run "foldex reindex" instead.`;
  return new FoldexError('rollback_impossible', message);
}
