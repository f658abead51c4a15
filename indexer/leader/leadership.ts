import type { Context } from '../context.ts';
import { Leader } from './leader.ts';
import { withLease } from './lease.ts';
import { repeat } from './repeat.ts';

/** Keeps this process ready to index for as long as anything in it asks for that. */
export class Leadership {
  #demand = 0;
  #controller: AbortController | undefined;
  #end: Promise<void> = Promise.resolve();

  constructor(private readonly context: Context) {}

  /** Returns the function that withdraws the demand. With the last one, it resolves once the lease is free. */
  ask(): () => Promise<void> {
    if (this.#demand++ === 0) {
      this.#controller = new AbortController();
      const { signal } = this.#controller;
      this.#end = this.#end.then(() => repeat(this.context, signal, () => this.#lead(signal)));
    }
    return async () => {
      if (--this.#demand > 0) return;
      this.#controller?.abort();
      await this.#end;
    };
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    const withdraw = this.ask();
    try {
      return await work();
    } finally {
      await withdraw();
    }
  }

  #lead(signal: AbortSignal): Promise<void> {
    return withLease(this.context.records, signal, async (held, token) => {
      await new Leader(this.context, held, token).run();
      if (!signal.aborted) this.context.log.warn({}, "Another process has taken over the indexer's lease");
    });
  }
}
