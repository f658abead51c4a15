import { NumberList } from '../../storage/number-list.ts';

const NONE = -1;
const REF_BYTES = 16 * 1024 * 1024;
const MAX_LINKS = 2_000_000;

/** Sorts links by their categories' numbers, outside the garbage-collected heap and within about 50 MB. */
export class LinkSorter {
  #refs = Buffer.allocUnsafe(64 * 1024);
  #size = 0;
  /** By link: where its ref ends in `#refs`, its rank, and the next link of its category. */
  readonly #ends = new NumberList(0);
  readonly #ranks = new NumberList();
  readonly #nexts = new NumberList(NONE);
  /** By category. */
  readonly #firsts = new NumberList(NONE);
  readonly #lasts = new NumberList(NONE);

  get isFull(): boolean {
    return this.#size >= REF_BYTES || this.#ends.length >= MAX_LINKS;
  }

  add(category: number, ref: string, rank: number): void {
    const end = this.#size + Buffer.byteLength(ref);
    if (end > this.#refs.length) this.#refs = Buffer.concat([this.#refs], Math.max(end, 2 * this.#refs.length));
    this.#size += this.#refs.write(ref, this.#size);
    const link = this.#ends.push(this.#size);
    this.#ranks.set(link, rank);
    const last = this.#lasts.get(category);
    if (last === NONE) this.#firsts.set(category, link);
    else this.#nexts.set(last, link);
    this.#lasts.set(category, link);
  }

  /** The links of one category keep the order in which they were added. */
  *sorted(): Generator<{ category: number; ref: string; rank: number }> {
    for (let category = 0; category < this.#firsts.length; category++) {
      for (let link = this.#firsts.get(category); link !== NONE; link = this.#nexts.get(link)) {
        const ref = this.#refs.toString('utf8', this.#ends.get(link - 1), this.#ends.get(link));
        yield { category, ref, rank: this.#ranks.get(link) };
      }
    }
  }
}
