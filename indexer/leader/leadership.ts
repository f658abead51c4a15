import { type IndexerContext, indexerConsumer } from '../context.ts';
import { Leader } from './leader.ts';

/** Makes this process compete for the indexer's lease for as long as anything in it needs an indexer. */
export class Leadership {
  #demand = 0;
  #controller: AbortController | undefined;
  #end: Promise<void> = Promise.resolve();

  constructor(private readonly context: IndexerContext) {}

  /** Returns the function that withdraws the request. The last withdrawal resolves once the lease is free. */
  ask(): () => Promise<void> {
    if (this.#demand++ === 0) {
      this.#controller = new AbortController();
      const { signal } = this.#controller;
      const lead = (held: AbortSignal, token: string): Promise<void> => new Leader(this.context, held, token).run();
      this.#end = this.#end.then(() => indexerConsumer(this.context).lead(signal, lead));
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
}
