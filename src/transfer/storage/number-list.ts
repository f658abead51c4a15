const BLOCK = 16_384;

/** A growing list of numbers outside the garbage-collected heap. What was never set reads as `fallback`. */
export class NumberList {
  length = 0;
  readonly #blocks: (Int32Array | Float64Array)[] = [];

  constructor(
    private readonly fallback = -1,
    private readonly Block: Int32ArrayConstructor | Float64ArrayConstructor = Int32Array,
  ) {}

  get(index: number): number {
    if (index < 0 || index >= this.length) return this.fallback;
    return this.#blocks[Math.floor(index / BLOCK)]?.[index % BLOCK] ?? this.fallback;
  }

  set(index: number, value: number): void {
    const number = Math.floor(index / BLOCK);
    const block = this.#blocks[number] ?? new this.Block(BLOCK).fill(this.fallback);
    this.#blocks[number] = block;
    block[index % BLOCK] = value;
    this.length = Math.max(this.length, index + 1);
  }

  /** Appends the value, and returns its index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }
}
