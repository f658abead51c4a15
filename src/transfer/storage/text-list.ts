import { NumberList } from './number-list.ts';
import type { ScratchFile } from './scratch-file.ts';

const PAGE_BYTES = 32 * 1024;
const CACHED_PAGES = 64;

/** A growing list of texts on disk. It is quickest when read roughly in order. */
export class TextList {
  readonly #ends = new NumberList(0, Float64Array);
  readonly #pages = new Map<number, Buffer>();
  #unwritten: string[] = [];
  #size = 0;

  constructor(private readonly file: ScratchFile) {}

  get length(): number {
    return this.#ends.length;
  }

  /** Appends the text, and returns its index. */
  push(text: string): number {
    this.#unwritten.push(text);
    this.#size += Buffer.byteLength(text);
    if (this.#size - this.file.size > PAGE_BYTES) this.#flush();
    return this.#ends.push(this.#size);
  }

  get(index: number): string {
    const written = this.#ends.length - this.#unwritten.length;
    if (index >= written) return this.#unwritten[index - written] ?? '';
    const [start, end] = [this.#ends.get(index - 1), this.#ends.get(index)];
    const base = start - (start % PAGE_BYTES);
    const page = this.#page(base);
    if (end - base <= page.length) return page.toString('utf8', start - base, end - base);
    return this.file.read(start, end - start).toString();
  }

  bytesOf(index: number): number {
    return this.#ends.get(index) - this.#ends.get(index - 1);
  }

  #flush(): void {
    this.#pages.delete(this.file.size - (this.file.size % PAGE_BYTES));
    this.file.append(Buffer.from(this.#unwritten.join('')));
    this.#unwritten = [];
  }

  #page(base: number): Buffer {
    const known = this.#pages.get(base);
    if (known) return known;
    if (this.#pages.size >= CACHED_PAGES) this.#pages.clear();
    const page = this.file.read(base, PAGE_BYTES);
    this.#pages.set(base, page);
    return page;
  }
}
