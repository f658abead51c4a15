import { randomInt } from 'node:crypto';
import { NumberList } from './number-list.ts';
import type { ScratchFile } from './scratch-file.ts';
import { TextList } from './text-list.ts';

/** Numbers distinct texts from 0. The texts are on disk, so each takes about 20 bytes of memory where a Map takes 100. */
export class TextIndex {
  readonly #texts: TextList;
  readonly #hashes = new NumberList();
  readonly #seed = randomInt(2 ** 31);
  #slots = new Int32Array(1024).fill(-1);

  constructor(file: ScratchFile) {
    this.#texts = new TextList(file);
  }

  get size(): number {
    return this.#hashes.length;
  }

  text(number: number): string {
    return this.#texts.get(number);
  }

  /** The text's number, or -1 if it was never added. */
  find(text: string): number {
    return this.#slots[this.#slotOf(this.#hash(text), text)] ?? -1;
  }

  add(text: string): number {
    const hash = this.#hash(text);
    const slot = this.#slotOf(hash, text);
    const known = this.#slots[slot] ?? -1;
    if (known >= 0) return known;
    this.#texts.push(text);
    this.#slots[slot] = this.#hashes.push(hash);
    if (this.size * 2 > this.#slots.length) this.#grow();
    return this.size - 1;
  }

  /** The slot that holds `text`, or else the free one that would. */
  #slotOf(hash: number, text?: string): number {
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const number = this.#slots[slot] ?? -1;
      if (number < 0) return slot;
      if (text !== undefined && this.#hashes.get(number) === hash && this.text(number) === text) return slot;
    }
  }

  #grow(): void {
    this.#slots = new Int32Array(this.#slots.length * 2).fill(-1);
    for (let number = 0; number < this.size; number++) this.#slots[this.#slotOf(this.#hashes.get(number))] = number;
  }

  #hash(text: string): number {
    let hash = this.#seed;
    for (let at = 0; at < text.length; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
