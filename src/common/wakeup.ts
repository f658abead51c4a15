/** Lets a polling loop sleep until there is news. Take `count` before looking, so that no news in between is missed. */
export class Wakeup {
  readonly #sleepers = new Set<() => void>();
  #count = 0;

  get count(): number {
    return this.#count;
  }

  wake(): void {
    this.#count++;
    for (const sleeper of this.#sleepers) sleeper();
  }

  /** Resolves after `ms`, on an abort, or as soon as there has been a `wake` since `count` was `seen`. */
  sleep(seen: number, ms: number, signal?: AbortSignal): Promise<void> {
    if (seen !== this.#count || signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#sleepers.delete(end);
        signal?.removeEventListener('abort', end);
        resolve();
      };
      const timer = setTimeout(end, ms);
      this.#sleepers.add(end);
      signal?.addEventListener('abort', end);
    });
  }
}
