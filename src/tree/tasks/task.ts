import type { Transaction } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { STEP_BYTES } from '../db/write-set.ts';
import { JOB, type JobRun, newJob } from '../model/job.ts';
import type { Outcome } from '../model/responses.ts';
import type { Caller } from '../permissions/caller.ts';
import { walk } from '../traversal/walk.ts';

/** The record kind of a task's state, by the id of its job. */
export const TASK = 'task';

/** The folders that one transaction of a task handles. */
export const STEP = 500;
/** The associations that it handles. Each takes far more of MongoDB's cache than its bytes suggest. */
export const STEP_ASSOCIATIONS = 5000;

/**
 * Starts a step, and returns the test for whether it has room left, in folders and in bytes. A batch cannot go on as
 * a job, so there the request's budget bounds the bytes.
 */
export function startStep(tx: Transaction, progress: () => number): () => boolean {
  const [folders, bytes, associations] = [progress(), tx.writtenBytes, tx.writtenAssociations];
  const isLight = (): boolean =>
    tx.writtenBytes - bytes < STEP_BYTES && tx.writtenAssociations - associations < STEP_ASSOCIATIONS;
  return () => progress() - folders < STEP && (!!tx.budget?.isBatch || isLight());
}

export interface TaskState {
  /** The top of the subtree that it works on. */
  folderId: string;
  done: number;
}

/** Long work on the tree, done in steps that each leave it valid. */
export interface Task<State extends TaskState, Result> {
  readonly kind: string;
  /** Advances `state` in place, and returns the result once all is done. */
  step(tx: Transaction, state: State): Promise<Result | undefined>;
}

interface Checkpoint<State, Result> {
  state: State;
  result?: Result;
}

/** Runs a task's first step. If work remains, the same transaction queues a job for it. */
export async function startTask<State extends TaskState, Result>(
  tx: Transaction,
  task: Task<State, Result>,
  state: State,
): Promise<Outcome<Result>> {
  const result = await task.step(tx, state);
  if (result !== undefined) return { result };
  const job = newJob(task.kind, { caller: tx.caller }, tx.caller.name);
  tx.setRecord(JOB, job.id, job);
  tx.setRecord(TASK, job.id, { state });
  return { jobId: job.id };
}

/** Runs a task's remaining steps. Each commits with its checkpoint, so none is lost or repeated, however often the job runs. */
export async function runTask<State extends TaskState, Result>(
  tree: Tree,
  task: Task<State, Result>,
  run: JobRun<{ caller: Caller }>,
): Promise<Result> {
  const step = async (tx: Transaction): Promise<Checkpoint<State, Result>> => {
    const checkpoint = await tx.record<Checkpoint<State, Result>>(TASK, run.id);
    if (!checkpoint) throw new Error(`The job ${run.id} has no checkpoint.`);
    if (checkpoint.result !== undefined) return checkpoint;
    checkpoint.result = await task.step(tx, checkpoint.state);
    tx.setRecord(TASK, run.id, checkpoint);
    return checkpoint;
  };
  for (let total: number | undefined; ; ) {
    run.signal.throwIfAborted();
    const { state, result } = (await tree.write(run.input.caller, step, { bulk: true })).value;
    if (result !== undefined) {
      run.report({ done: state.done, total: state.done });
      return result;
    }
    total ??= await subtreeSize(tree, state.folderId);
    run.report({ done: state.done, total: Math.max(total, state.done) });
  }
}

function subtreeSize(tree: Tree, folderId: string): Promise<number> {
  return tree.read(async (reader) => {
    const top = await reader.ancestry(folderId);
    let size = 1;
    if (top) for await (const batch of walk(reader, top)) size += batch.length;
    return size;
  });
}
