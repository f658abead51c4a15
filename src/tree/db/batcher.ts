const KEYS_PER_QUERY = 4000;

/** Answers all the keys that are asked for at about the same time with one query. */
export class Batcher<V> {
  #next: { keys: Set<string>; answer: Promise<Map<string, V>> } | undefined;

  constructor(private readonly query: (keys: string[]) => Promise<Map<string, V>>) {}

  async load(key: string): Promise<V | undefined> {
    if (!this.#next || this.#next.keys.size >= KEYS_PER_QUERY) {
      const keys = new Set<string>();
      // A tick that is queued from a microtask runs after all promise chains have gone as far as they can.
      const idle = new Promise<void>((resolve) => queueMicrotask(() => process.nextTick(resolve)));
      const answer = idle.then(() => {
        if (this.#next?.keys === keys) this.#next = undefined;
        return this.query([...keys]);
      });
      this.#next = { keys, answer };
    }
    this.#next.keys.add(key);
    return (await this.#next.answer).get(key);
  }
}
