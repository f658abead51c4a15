import type { Log } from '../common/log.ts';
import { isOutage, pause } from '../common/retry.ts';
import { Wakeup } from '../common/wakeup.ts';
import { isClaimed, isOpen, type JobRecords, type StoredJob } from './job-records.ts';
import { type Handler, runJob } from './run-job.ts';

/** Concurrent runs are limited per kind, so that a job never blocks its own parts, nor an import a copy. */
const RUNS_OF_A_KIND = 2;
const REST_AFTER_OUTAGE_MS = 500;

/** Runs jobs in this process. */
export class Worker {
  readonly handlers = new Map<string, Handler>();
  /** Woken when a run ends, and when there may be a new job. */
  readonly news = new Wakeup();
  readonly #runs = new Map<string, { kind: string; controller: AbortController; end: Promise<void> }>();
  #isClosed = false;

  constructor(
    private readonly records: JobRecords,
    private readonly log: Log,
  ) {}

  /** Runs the job if it is free and there is room. Resolves when that run is over, and never rejects. */
  offer(job: StoredJob): Promise<void> {
    const handler = this.handlers.get(job.kind);
    const rivals = [...this.#runs.values()].filter(({ kind }) => kind === job.kind).length;
    const isFree = isOpen(job) && !isClaimed(job) && !this.#runs.has(job.id);
    if (!handler || !isFree || rivals >= RUNS_OF_A_KIND || this.#isClosed) return Promise.resolve();

    const controller = new AbortController();
    const { signal } = controller;
    const end = runJob(job.id, handler, { records: this.records, log: this.log, signal })
      .catch(async (error) => {
        if (signal.aborted) return;
        this.log[isOutage(error) ? 'warn' : 'error']({ err: error, job: job.id }, 'A job could not be recorded');
        await pause(REST_AFTER_OUTAGE_MS, signal);
      })
      .finally(() => {
        this.#runs.delete(job.id);
        this.news.wake();
      });
    this.#runs.set(job.id, { kind: job.kind, controller, end });
    return end;
  }

  /** Resolves once this process no longer runs the job. */
  async interrupt(id: string): Promise<void> {
    const run = this.#runs.get(id);
    run?.controller.abort();
    await run?.end;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#runs.keys()].map((id) => this.interrupt(id)));
  }
}
