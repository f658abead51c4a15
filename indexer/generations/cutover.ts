import { FoldexError } from '../../src/common/errors.ts';
import { isOpen } from '../../src/jobs/job-records.ts';
import { type IndexState, readIndexState } from '../../src/search/consistency/index-state.ts';
import { mappingOf } from '../../src/search/document/mapping.ts';
import { Rejections } from '../bulk/rejections.ts';
import type { IndexerContext } from '../context.ts';
import { findGeneration } from './generations.ts';
import { advance, phaseOf, TRANSITIONS } from './lifecycle.ts';

/** The time that a process has between reserving the cutover and recording its job. */
const GRACE_MS = 10_000;
const RETRY_MS = { first: 30_000, longest: 3600_000 };

/** Makes the job the one rebuild or rollback that may run. */
export async function reserve(context: IndexerContext, jobId: string, isRollback: boolean): Promise<IndexState> {
  await releaseIfDead(context, await readIndexState(context.records));
  const next = { jobId, since: new Date().toISOString(), isRollback };
  const state = await advance(context.records, jobId, TRANSITIONS.reserve(next));
  if (!state.next || state.next.jobId === jobId) return state;
  const { jobId: running, isRollback: isReturning } = state.next;
  const message = `A ${isReturning ? 'rollback' : 'rebuild'} is running as job ${running}. Wait for it, or cancel it.`;
  throw new FoldexError('rebuild_running', message, { jobId: running });
}

/** Ends a job's cutover, and drops the generation that it leaves over. `failed` is the reason for a failure. */
export async function release(context: IndexerContext, jobId: string, failed?: string): Promise<void> {
  const { fingerprint } = await context.tree.read(({ schema }) => mappingOf(schema));
  let leftover: string | undefined;
  const transition = TRANSITIONS.release((next, state) => {
    const isUnfinishedRebuild = phaseOf(state) !== 'promoted' && !next.isRollback;
    leftover = isUnfinishedRebuild ? next.generation?.id : next.displaced;
    if (failed === undefined || !isUnfinishedRebuild) return {};
    const count = state.failure?.fingerprint === fingerprint ? state.failure.count + 1 : 1;
    const retryAt = Date.now() + Math.min(RETRY_MS.first * 2 ** (count - 1), RETRY_MS.longest);
    return { failure: { fingerprint, detail: failed, count, retryAt } };
  });
  const state = await advance(context.records, jobId, transition);
  if (!leftover || findGeneration(state, leftover)) return;
  await dropGeneration(context, leftover).catch((error: Error) => {
    context.log.warn(
      { generation: leftover, reason: error.message },
      'An old index is left for "foldex index cleanup"',
    );
  });
}

/** Releases the cutover of a job that was cancelled, or was never recorded. Resolves to whether it did. */
export async function releaseIfDead(context: IndexerContext, { next }: IndexState): Promise<boolean> {
  if (!next) return false;
  const job = await context.jobs.find(next.jobId);
  if (job ? isOpen(job) : Date.now() - Date.parse(next.since) < GRACE_MS) return false;
  await release(context, next.jobId, job && (job.error?.detail ?? 'It was cancelled.'));
  return true;
}

export async function dropGeneration({ indices, records }: IndexerContext, id: string): Promise<void> {
  await indices.drop(id);
  await new Rejections(records, id).clear();
}

/** Points the public aliases at the live generation. */
export async function publishLive({ indices, records }: IndexerContext): Promise<void> {
  const { live } = await readIndexState(records);
  if (!live || live.fault) return;
  await indices.publish(live, async () => (await readIndexState(records)).live?.id === live.id);
}
