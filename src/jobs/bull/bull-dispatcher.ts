import { setTimeout } from 'node:timers/promises';
import type { Log } from '../../common/log.ts';
import { backoff, pause } from '../../common/retry.ts';
import type { Dispatcher } from '../dispatcher.ts';
import { type JobQueue, RedisConnections } from './redis-connections.ts';

const CONCURRENCY = 8;
/** While Redis is away, messages wait in memory. Workers find the jobs beyond these in the store. */
const MAX_UNSENT = 1000;
const CLOSE_TIMEOUT_MS = 500;
const WARN_EVERY_MS = 60_000;

export class BullDispatcher implements Dispatcher {
  readonly #unsent = new Set<Promise<unknown>>();
  readonly #closed = new AbortController();
  readonly #connections: RedisConnections;
  #opening: Promise<JobQueue> | undefined;
  #opened: JobQueue | undefined;
  #warnedAt = 0;
  #isClosing = false;

  constructor(
    url: string,
    private readonly prefix: string,
    private readonly log: Log,
  ) {
    const retry = (failures: number): number | null => (this.#isClosing ? null : backoff(failures));
    this.#connections = new RedisConnections(url, retry, (error) => this.#warn(error));
  }

  dispatch(id: string): void {
    if (this.#isClosing || this.#unsent.size >= MAX_UNSENT) return;
    const sending = this.#use((queue) => queue.add({ id }, { removeOnComplete: true, removeOnFail: true })).finally(
      () => this.#unsent.delete(sending),
    );
    this.#unsent.add(sending);
  }

  consume(run: (id: string) => Promise<void>): void {
    void this.#use(async (queue) => this.#isClosing || queue.process(CONCURRENCY, (job) => run(job.data.id)));
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    const briefly = (work: Promise<unknown>): Promise<unknown> =>
      Promise.race([work.catch(() => {}), setTimeout(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    await briefly(Promise.all(this.#unsent));
    this.#closed.abort();
    if (this.#opened) await briefly(this.#opened.close(true));
    this.#connections.disconnect();
  }

  /** Connects on first use, since most commands start no job. */
  #use(work: (queue: JobQueue) => Promise<unknown>): Promise<unknown> {
    this.#opening ??= this.#open();
    return this.#opening.then(work).catch((error) => this.#warn(error));
  }

  async #open(): Promise<JobQueue> {
    const { signal } = this.#closed;
    for (let failures = 0; ; await pause(backoff(failures++), signal)) {
      signal.throwIfAborted();
      const isCluster = await this.#connections.isCluster().catch((error) => this.#warn(error));
      if (typeof isCluster !== 'boolean' || signal.aborted) continue;
      this.#opened = this.#connections.openQueue(this.prefix, isCluster);
      return this.#opened;
    }
  }

  /** Logs only the message, since the error of a refused login carries the password. */
  #warn(error: Error | undefined): void {
    if (this.#isClosing || Date.now() - this.#warnedAt < WARN_EVERY_MS) return;
    this.#warnedAt = Date.now();
    this.log.warn({ reason: error?.message }, 'Redis is unavailable; workers take their jobs from the store meanwhile');
  }
}
