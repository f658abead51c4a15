import { setMaxListeners } from 'node:events';
import { type ErrorCode, FoldexError, quote } from '../common/errors.ts';
import type { Log } from '../common/log.ts';
import { isOutage, throughOutages } from '../common/retry.ts';
import type { Tree } from '../tree/db/tree.ts';
import { JOB, type JobRun, newJob } from '../tree/model/job.ts';
import type { Dispatcher } from './dispatcher.ts';
import { ended, isClaimed, isOpen, JobRecords, type StoredJob } from './job-records.ts';
import { type JobProgress, type JobView, viewOf } from './job-view.ts';
import type { Handler } from './run-job.ts';
import { Worker } from './worker.ts';

export { JobView } from './job-view.ts';

/** Workers look into the store this often, whatever Redis says. */
const SWEEP_MS = 1000;
const WATCH_MS = 200;
const RETENTION_MS = 7 * 24 * 3600_000;
const DROP_EVERY_MS = 3600_000;

export interface JobsOptions {
  readonly tree: Tree;
  readonly redisUrl?: string;
  readonly prefix: string;
  readonly log: Log;
  /** How long an ended job can be looked up. */
  readonly retentionMs?: number;
}

export async function openJobs(options: JobsOptions): Promise<Jobs> {
  const { redisUrl, prefix, log } = options;
  if (!redisUrl) return new Jobs(options);
  const { BullDispatcher } = await import('./bull/bull-dispatcher.ts');
  return new Jobs(options, new BullDispatcher(redisUrl, prefix, log));
}

/** Long work that outlives its process. The store holds it; Bull, where there is one, hands it to the workers. */
export class Jobs {
  readonly #records: JobRecords;
  readonly #worker: Worker;
  readonly #closing = new AbortController();
  readonly #stopListening: () => void;
  #working: Promise<void> | undefined;
  #droppedAt = 0;

  constructor(
    private readonly options: JobsOptions,
    private readonly dispatcher?: Dispatcher,
  ) {
    this.#records = new JobRecords(options.tree.store.records);
    this.#worker = new Worker(this.#records, options.log);
    setMaxListeners(0, this.#closing.signal);
    this.#stopListening = options.tree.onCommit(({ records }) => {
      for (const { kind, id, value } of records) if (kind === JOB && value) this.#announce(id);
    });
  }

  /** A handler that fails with `store_unavailable` is run again; any other error fails its job. */
  handle<Input>(kind: string, handler: Handler<Input>): void {
    this.#worker.handlers.set(kind, handler);
  }

  async start<Result = unknown>(kind: string, input: unknown, actor: string, id?: string): Promise<JobView<Result>> {
    const job = { ...newJob(kind, input, actor), ...(id && { id }) };
    await this.#records.add(job);
    this.#announce(job.id);
    return viewOf(job) as JobView<Result>;
  }

  async find<Result = unknown>(id: string): Promise<JobView<Result> | undefined> {
    const job = await this.#records.get(id);
    return job && !job.parentId ? (viewOf(job) as JobView<Result>) : undefined;
  }

  async get<Result = unknown>(id: string): Promise<JobView<Result>> {
    const job = await this.find<Result>(id);
    if (job) return job;
    throw new FoldexError('not_found', `There is no job ${quote(id)}. Ended jobs are kept for a week.`);
  }

  /** Newest first. */
  async list(page: { limit?: number; cursor?: string } = {}): Promise<{ items: JobView[]; nextCursor: string | null }> {
    const { limit = 100, cursor } = page;
    const jobs = await this.#records.list(cursor, limit + 1);
    const items = jobs.slice(0, limit).map(viewOf);
    return { items, nextCursor: jobs.length > limit ? (items.at(-1)?.id ?? null) : null };
  }

  /** What the job has done so far stays. One that has ended is left as it is. */
  async cancel(id: string): Promise<JobView> {
    await this.get(id);
    await this.#records.change(id, (job) => ended(job, { state: 'cancelled' }));
    void this.#worker.interrupt(id);
    this.wake();
    return this.get(id);
  }

  /** Makes this process look for work now. A job that a transaction queues does that by itself. */
  wake(): void {
    this.#worker.news.wake();
  }

  /** Makes this process a worker until it is closed. */
  work(): void {
    if (this.#working) return;
    this.#working = this.#sweepUntilClosed();
    this.dispatcher?.consume(async (id) => {
      const job = await this.#records.get(id);
      if (job) await this.#worker.offer(job);
    });
  }

  /** Waits for a job, and runs it here if no worker does. Resolves to its result, or rejects with its error. */
  async finish<Result = unknown>(
    id: string,
    onProgress?: (progress: JobProgress) => void,
    signal: AbortSignal = this.#closing.signal,
  ): Promise<Result> {
    await this.get(id);
    const [result] = await this.#watch([id], ([job]) => job && onProgress?.(job.progress), signal);
    await this.#tidy(await this.#records.current());
    return result as Result;
  }

  /**
   * Runs parts of a job on all workers, and resolves to their results. Parts that an earlier run of the job has
   * finished under the same `name` are not run again.
   */
  async spread<Result>(
    run: JobRun,
    { kind, name, inputs }: { kind: string; name: string; inputs: readonly unknown[] },
    onDone: (done: number) => void,
  ): Promise<Result[]> {
    const parts = inputs.map((input, index) => {
      const id = `${run.id}/${name}/${String(index).padStart(4, '0')}`;
      return { ...newJob(kind, input, run.actor), id, parentId: run.id };
    });
    const ids = parts.map(({ id }) => id);
    await Promise.all(parts.map((part) => this.#records.add(part)));
    for (const id of ids) this.#announce(id);
    try {
      const report = (jobs: StoredJob[]): void => onDone(jobs.reduce((sum, job) => sum + job.progress.done, 0));
      return (await this.#watch(ids, report, run.signal)) as Result[];
    } catch (error) {
      if (!run.signal.aborted) await Promise.all(ids.map((id) => this.#records.remove(id)));
      await Promise.all(ids.map((id) => this.#worker.interrupt(id)));
      throw error;
    }
  }

  /** Whether a living process runs the job. After a kill, it takes some seconds to tell. */
  async isAttended(id: string): Promise<boolean> {
    const until = (await this.#records.get(id))?.claim?.until;
    for (;;) {
      const seen = this.#worker.news.count;
      const job = await this.#records.get(id);
      if (!job || !isClaimed(job)) return false;
      if (job.claim?.until !== until) return true;
      await this.#worker.news.sleep(seen, WATCH_MS);
    }
  }

  /** Hands this process's jobs back, for the next worker to take up. */
  async close(): Promise<void> {
    this.#closing.abort();
    this.#stopListening();
    await Promise.all([this.#worker.close(), this.#working]);
    await this.dispatcher?.close();
  }

  #announce(id: string): void {
    this.dispatcher?.dispatch(id);
    this.wake();
  }

  async #watch(ids: string[], report: (jobs: StoredJob[]) => void, signal: AbortSignal): Promise<unknown[]> {
    for (;;) {
      this.#closing.signal.throwIfAborted();
      const seen = this.#worker.news.count;
      const jobs = await throughOutages(signal, async () => {
        const current = new Map((await this.#records.current()).map((job) => [job.id, job]));
        return Promise.all(ids.map(async (id) => current.get(id) ?? this.#records.get(id)));
      });
      const known = jobs.map(requireUnfailed);
      report(known);
      if (!known.some(isOpen)) return known.map(({ result }) => result);
      for (const job of known) void this.#worker.offer(job);
      await this.#worker.news.sleep(seen, WATCH_MS, signal);
    }
  }

  async #sweepUntilClosed(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      const seen = this.#worker.news.count;
      try {
        const current = await this.#records.current();
        const open = new Set(current.filter(isOpen).map(({ id }) => id));
        for (const job of current) if (open.has(job.parentId ?? job.id)) void this.#worker.offer(job);
        await this.#tidy(current);
      } catch (error) {
        this.options.log[isOutage(error) ? 'debug' : 'error']({ err: error }, 'Looking for jobs failed');
      }
      await this.#worker.news.sleep(seen, SWEEP_MS, signal);
    }
  }

  async #tidy(current: StoredJob[]): Promise<void> {
    await this.#records.tidy(current);
    const { retentionMs = RETENTION_MS } = this.options;
    if (Date.now() - this.#droppedAt < Math.min(DROP_EVERY_MS, retentionMs)) return;
    this.#droppedAt = Date.now();
    await this.#records.dropEndedBefore(new Date(Date.now() - retentionMs).toISOString());
  }
}

function requireUnfailed(job: StoredJob | undefined): StoredJob {
  if (!job || job.state === 'cancelled') throw new FoldexError('job_cancelled', 'The job was cancelled.');
  if (!job.error) return job;
  const { code, detail, details } = job.error;
  throw code === 'internal' ? new Error(detail) : new FoldexError(code satisfies ErrorCode, detail, details);
}
