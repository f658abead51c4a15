import { setTimeout } from 'node:timers/promises';
import Queue from 'bull';
import type { Log } from '../../common/log.ts';
import { backoff } from '../../common/retry.ts';
import type { Dispatcher } from '../dispatcher.ts';

const CONCURRENCY = 8;
/** While Redis is away, messages wait in memory. Workers find the jobs beyond these in the store. */
const MAX_UNSENT = 1000;
const CLOSE_TIMEOUT_MS = 500;
const WARN_EVERY_MS = 60_000;

export class BullDispatcher implements Dispatcher {
  readonly #unsent = new Set<Promise<unknown>>();
  #opened: Queue.Queue<{ id: string }> | undefined;
  #warnedAt = 0;
  #isClosed = false;

  constructor(
    private readonly url: string,
    private readonly prefix: string,
    private readonly log: Log,
  ) {}

  dispatch(id: string): void {
    if (this.#isClosed || this.#unsent.size >= MAX_UNSENT) return;
    const sending = this.#queue
      .add({ id }, { removeOnComplete: true, removeOnFail: true })
      .catch((error) => this.#warn(error))
      .finally(() => this.#unsent.delete(sending));
    this.#unsent.add(sending);
  }

  consume(run: (id: string) => Promise<void>): void {
    this.#queue.process(CONCURRENCY, (job) => run(job.data.id)).catch((error) => this.#warn(error));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const queue = this.#opened;
    if (!queue) return;
    const briefly = (work: Promise<unknown>): Promise<unknown> =>
      Promise.race([work.catch(() => {}), setTimeout(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    await briefly(Promise.all(this.#unsent));
    await briefly(queue.close(true));
    for (const client of queue.clients) client.disconnect();
  }

  /** Most commands start no job, and so never connect. */
  get #queue(): Queue.Queue<{ id: string }> {
    if (this.#opened) return this.#opened;
    const queue = new Queue<{ id: string }>(`${this.prefix}-jobs`, this.url, {
      redis: {
        // Bull reads the URL itself, and overlooks its scheme.
        ...(this.url.startsWith('rediss:') && { tls: {} }),
        maxRetriesPerRequest: null,
        retryStrategy: (failures) => (this.#isClosed ? null : backoff(failures)),
      },
      settings: { retryProcessDelay: 1000 },
    });
    queue.on('error', (error) => this.#warn(error));
    // Bull does not await this call, so its failure would end the process.
    const setWorkerName = queue.setWorkerName.bind(queue);
    queue.setWorkerName = () => setWorkerName().catch((error) => this.#warn(error));
    this.#opened = queue;
    return queue;
  }

  /** Logs the message alone: the error of a refused login carries the password. */
  #warn(error: Error | undefined): void {
    if (this.#isClosed || Date.now() - this.#warnedAt < WARN_EVERY_MS) return;
    this.#warnedAt = Date.now();
    this.log.warn({ reason: error?.message }, 'Redis is unavailable; workers take their jobs from the store meanwhile');
  }
}
