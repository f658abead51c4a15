import { readIndexState } from '../src/search/index-state.ts';
import type { JobRun } from '../src/tree/job.ts';
import type { RollbackResult } from './answers.ts';
import type { Context } from './context.ts';
import { asSuccession, goLive } from './go-live.ts';
import type { Leadership } from './leadership.ts';
import { isUnsound } from './soundness.ts';
import { type RollbackInput, rollbackImpossible } from './starters.ts';
import { amendSuccession, reserve } from './succession.ts';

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
