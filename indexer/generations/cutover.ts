import { FoldexError } from '../../src/common/errors.ts';
import { isOpen } from '../../src/jobs/job-records.ts';
import {
  type Cutover,
  type IndexState,
  readIndexState,
  updateIndexState,
} from '../../src/search/consistency/index-state.ts';
import { mappingOf } from '../../src/search/document/mapping.ts';
import { Rejections } from '../bulk/rejections.ts';
import type { Context } from '../context.ts';

/** The time that a process has between reserving the succession and recording its job. */
const GRACE_MS = 10_000;
const RETRY_MS = { first: 30_000, longest: 3600_000 };

/** Makes the job the one rebuild or rollback that may run. */
export async function reserve(context: Context, jobId: string, isRollback: boolean): Promise<IndexState> {
  await releaseIfDead(context, await readIndexState(context.records));
  const next = { jobId, since: new Date().toISOString(), isRollback };
  const state = await updateIndexState(context.records, (state) => (state.next ? state : { ...state, next }));
  if (!state.next || state.next.jobId === jobId) return state;
  const what = state.next.isRollback ? 'rollback' : 'rebuild';
  throw new FoldexError(
    'rebuild_running',
    `A ${what} is running as job ${state.next.jobId}. Wait for it, or cancel it.`,
    {
      jobId: state.next.jobId,
    },
  );
}

/** Changes the succession while it is still that job's. */
export function amendCutover(
  { records }: Context,
  jobId: string,
  change: (next: Cutover, state: IndexState) => Cutover,
): Promise<IndexState> {
  return updateIndexState(records, (state) => {
    const next = state.next?.jobId === jobId ? change(state.next, state) : state.next;
    return next === state.next ? state : { ...state, next };
  });
}

export function hasSwitched({ live, next }: IndexState): boolean {
  return live !== null && live.id === next?.generation?.id;
}

/** Ends a job's succession, and drops the generation that it leaves over. */
export async function release(context: Context, jobId: string, failed?: string): Promise<void> {
  const { fingerprint } = await context.tree.read(({ schema }) => mappingOf(schema));
  let leftover: string | undefined;
  await updateIndexState(context.records, (state) => {
    const { next, failure } = state;
    leftover = undefined;
    if (next?.jobId !== jobId) return state;
    if (hasSwitched(state)) leftover = next.displaced;
    else if (!next.isRollback) leftover = next.generation?.id;
    if (failed === undefined || hasSwitched(state) || next.isRollback) return { ...state, next: null };
    const count = failure?.fingerprint === fingerprint ? failure.count + 1 : 1;
    const retryAt = Date.now() + Math.min(RETRY_MS.first * 2 ** (count - 1), RETRY_MS.longest);
    return { ...state, next: null, failure: { fingerprint, detail: failed, count, retryAt } };
  });
  if (!leftover) return;
  await dropGeneration(context, leftover).catch((error: Error) => {
    context.log.warn(
      { generation: leftover, reason: error.message },
      'An old index is left for "foldex index cleanup"',
    );
  });
}

/** Releases the succession of a job that was cancelled, or was never recorded. Resolves to whether it did. */
export async function releaseIfDead(context: Context, { next }: IndexState): Promise<boolean> {
  if (!next) return false;
  const job = await context.jobs.find(next.jobId);
  if (job ? isOpen(job) : Date.now() - Date.parse(next.since) < GRACE_MS) return false;
  await release(context, next.jobId, job && (job.error?.detail ?? 'It was cancelled.'));
  return true;
}

export async function dropGeneration({ indices, records }: Context, id: string): Promise<void> {
  await indices.drop(id);
  await new Rejections(records, id).clear();
}

export async function publishLive({ indices, records }: Context): Promise<void> {
  const { live } = await readIndexState(records);
  if (!live || live.fault) return;
  await indices.publish(live, async () => (await readIndexState(records)).live?.id === live.id);
}
