import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import type { Context } from '../context.ts';
import type { Leadership } from '../leader/leadership.ts';
import type { RollbackResult } from '../responses.ts';
import { amendSuccession, reserve } from './cutover.ts';
import { isUnsound } from './index-health.ts';
import { asSuccession, goLive } from './promote.ts';
import { type RollbackInput, rollbackImpossible } from './start-cutover.ts';

export function rollback(
  context: Context,
  leadership: Leadership,
  run: JobRun<RollbackInput>,
): Promise<RollbackResult> {
  const { generation: id } = run.input;
  return asSuccession(context, run, async () => {
    if ((await readIndexState(context.records)).live?.id === id) return { generation: id };
    const { previous } = await reserve(context, run.id, true);
    if (previous?.id !== id) throw rollbackImpossible('A rebuild has replaced it meanwhile.');
    await amendSuccession(context, run.id, (next) => (next.generation ? next : { ...next, generation: previous }));
    await goLive(context, leadership, run).catch((error) => {
      throw isUnsound(error) ? rollbackImpossible(error.message) : error;
    });
    return { generation: id };
  });
}
