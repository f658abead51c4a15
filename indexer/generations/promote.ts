import { FoldexError, hasCode } from '../../src/common/errors.ts';
import { throughOutages } from '../../src/common/retry.ts';
import { indexStateWakeup, readIndexState } from '../../src/search/consistency/index-state.ts';
import type { JobRun } from '../../src/tree/model/job.ts';
import type { Context } from '../context.ts';
import type { Leadership } from '../leader/leadership.ts';
import { amendCutover, hasSwitched, publishLive, release } from './cutover.ts';
import { fits } from './generations.ts';
import { RebuildRequired } from './index-health.ts';
import { UNFIT } from './start-cutover.ts';

/** Hands the job's generation to the leader, and waits until that has caught it up and made it live. */
export async function promote(context: Context, leadership: Leadership, run: JobRun): Promise<void> {
  const wakeup = indexStateWakeup(context.records);
  await amendCutover(context, run.id, (next) => (next.ready ? next : { ...next, ready: true }));
  await leadership.during(async () => {
    for (let from: number | undefined; ; ) {
      run.signal.throwIfAborted();
      const seen = wakeup.count;
      const isLive = await context.tree.read(async (reader) => {
        const state = await readIndexState(reader);
        const generation = state.next?.jobId === run.id ? state.next.generation : undefined;
        if (!generation) throw new FoldexError('job_cancelled', 'The job was cancelled.');
        if (hasSwitched(state)) return true;
        if (generation.fault) throw new RebuildRequired(generation.fault);
        if (!fits(generation, reader.schema)) throw new RebuildRequired(UNFIT);
        from ??= generation.position;
        run.report({ phase: 'catching up', done: generation.position - from, total: reader.head.seq - from });
        return false;
      });
      if (isLive) return;
      await wakeup.sleep(seen, 100, run.signal);
    }
  });
  await throughOutages(run.signal, () => publishLive(context));
}

/** Runs a rebuild or a rollback, and ends its succession unless the job will be taken up again. */
export async function asCutover<T>(context: Context, run: JobRun, work: () => Promise<T>): Promise<T> {
  try {
    const result = await work();
    await release(context, run.id);
    return result;
  } catch (error) {
    if (run.signal.aborted || hasCode(error, 'store_unavailable')) throw error;
    await release(context, run.id, error instanceof FoldexError ? error.message : 'The log has the cause.');
    throw error;
  }
}
