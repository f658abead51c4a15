import { setTimeout } from 'node:timers/promises';
import { FoldexError } from '../common/errors.ts';

const MAX_WAIT_MS = 30_000;
const MAX_RUN_MS = 250;
const RETRY_MS = 5;
const PAUSE_MS = 8;

/**
 * Takes turns at a store's one write lock. Neither store queues those who wait for it, so they retry often,
 * and a process that writes without a break leaves them a gap now and then.
 */
export class WriteLock {
  #queue: Promise<unknown> = Promise.resolve();
  #runStarted = 0;
  #lastEnded = 0;

  /** `attempt` resolves to false when the lock is held elsewhere. Those of one process run one after the other. */
  take(attempt: (waitedMs: number) => Promise<boolean>): Promise<void> {
    const asked = Date.now();
    const turn = this.#queue.then(() => this.#take(attempt, asked));
    this.#queue = turn.catch(() => {});
    return turn;
  }

  async idle(): Promise<void> {
    await this.#queue;
  }

  async #take(attempt: (waitedMs: number) => Promise<boolean>, asked: number): Promise<void> {
    if (Date.now() - this.#lastEnded > PAUSE_MS) this.#runStarted = Date.now();
    if (Date.now() - this.#runStarted > MAX_RUN_MS) {
      await setTimeout(PAUSE_MS);
      this.#runStarted = Date.now();
    }
    for (const started = Date.now(); !(await attempt(Date.now() - started)); ) {
      if (Date.now() - asked > MAX_WAIT_MS) {
        throw new FoldexError(
          'store_unavailable',
          'Another process has held the write lock for 30 s. Nothing was written; try again.',
        );
      }
      await setTimeout(1 + Math.random() * RETRY_MS);
    }
    this.#lastEnded = Date.now();
  }
}
