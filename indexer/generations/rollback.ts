import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import type { IndexerContext } from '../context.ts';
import type { Leadership } from '../leader/leadership.ts';
import type { RollbackResult } from '../responses.ts';
import { reserve } from './cutover.ts';
import { isRebuildRequired } from './index-health.ts';
import { advance, TRANSITIONS } from './lifecycle.ts';
import { asCutover, promote } from './promote.ts';
import { type RollbackInput, rollbackImpossible } from './start-cutover.ts';

export function rollback(
  context: IndexerContext,
  leadership: Leadership,
  run: JobRun<RollbackInput>,
): Promise<RollbackResult> {
  const { generation: id } = run.input;
  return asCutover(context, run, async () => {
    if ((await readIndexState(context.records)).live?.id === id) return { generation: id };
    const { previous } = await reserve(context, run.id, true);
    if (previous?.id !== id) throw rollbackImpossible('A rebuild has replaced it meanwhile.');
    await advance(context.records, run.id, TRANSITIONS.assign({ ...previous, refusal: undefined }));
    await promote(context, leadership, run).catch((error) => {
      throw isRebuildRequired(error) ? rollbackImpossible(error.message) : error;
    });
    return { generation: id };
  });
}
