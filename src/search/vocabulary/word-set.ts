/** A set of words that keeps only a 64-bit hash of each, outside the heap. A `Set` of millions would fill the heap. */
export class WordSet {
  /** Open addressing, with two numbers in each slot. The second is never 0 in a slot that is taken. */
  #slots = new Uint32Array(2 * 1024);
  #size = 0;

  get size(): number {
    return this.#size;
  }

  has(word: string): boolean {
    return this.#slots[this.#find(...hashOf(word)) + 1] !== 0;
  }

  /** False when the word was there already. */
  add(word: string): boolean {
    if (!this.#put(...hashOf(word))) return false;
    if (3 * ++this.#size > this.#slots.length) this.#grow();
    return true;
  }

  #put(low: number, high: number): boolean {
    const at = this.#find(low, high);
    if (this.#slots[at + 1] !== 0) return false;
    this.#slots[at] = low;
    this.#slots[at + 1] = high;
    return true;
  }

  /** The slot that holds this hash, or else the free one that would. */
  #find(low: number, high: number): number {
    const slots = this.#slots;
    let at = (low << 1) & (slots.length - 1);
    while (slots[at + 1] !== 0 && (slots[at] !== low || slots[at + 1] !== high)) at = (at + 2) & (slots.length - 1);
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Uint32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) this.#put(old[at] as number, old[at + 1] as number);
  }
}

function hashOf(word: string): [low: number, high: number] {
  let low = 0x811c9dc5;
  let high = word.length;
  for (let at = 0; at < word.length; at++) {
    const code = word.charCodeAt(at);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ code, 0x85ebca6b);
  }
  return [(low ^ (low >>> 16)) >>> 0, high >>> 0 || 1];
}
