import { WordSet } from './word-set.ts';

/** About 60 MB. A gigabyte of English text has fewer different words. */
export const VOCABULARY_LIMIT = { words: 2_000_000, letters: 20_000_000 };

const SEGMENT_WORDS = 4096;

/** Words in one string, which a search for a part of a word runs through far faster than through a list. */
interface Segment {
  /** Each word has a newline on both sides. */
  readonly text: string;
  /** Where each word starts, and at the end where one more would. */
  readonly starts: Uint32Array;
  /** For each word, a bit for each letter that it has. */
  readonly masks: Uint32Array;
}

/**
 * The words that a generation has ever indexed, at any point. A query looks up here what a part of a word or a typo may
 * stand for, and asks the engine for those words. It may list words that are gone, or that the caller cannot read, so
 * it only ever proposes: the engine decides what is there.
 */
export class Vocabulary {
  readonly #segments: Segment[] = [];
  readonly #known = new WordSet();
  #letters = 0;

  constructor(private readonly limit = VOCABULARY_LIMIT) {}

  get size(): number {
    return this.#known.size;
  }

  /** A full vocabulary takes no more words, so it may lack some that the index has. */
  get isFull(): boolean {
    return this.size >= this.limit.words || this.#letters >= this.limit.letters;
  }

  has(word: string): boolean {
    return this.#known.has(word);
  }

  add(words: readonly string[]): void {
    const fresh = words.filter((word) => this.#known.add(word));
    if (fresh.length === 0) return;
    for (const word of fresh) this.#letters += word.length;
    const last = this.#segments.at(-1);
    const all =
      last && last.masks.length < SEGMENT_WORDS ? [...wordsIn(this.#segments.pop() as Segment), ...fresh] : fresh;
    for (let at = 0; at < all.length; at += SEGMENT_WORDS)
      this.#segments.push(segmentOf(all.slice(at, at + SEGMENT_WORDS)));
  }

  startingWith(start: string): string[] {
    return this.containing(`\n${start}`);
  }

  containing(part: string): string[] {
    const words: string[] = [];
    for (const { text } of this.#segments) {
      for (let at = text.indexOf(part); at >= 0 && at < text.length - 1; ) {
        const end = text.indexOf('\n', at + 1);
        words.push(text.slice(text.lastIndexOf('\n', at) + 1, end));
        at = text.indexOf(part, end);
      }
    }
    return words;
  }

  /** The words that lack at most `edits` of the letters of `word`. Every word within that many edits is among them. */
  near(word: string, edits: number): string[] {
    const wanted = maskOf(word);
    const shortest = word.length - edits;
    const words: string[] = [];
    for (const { text, starts, masks } of this.#segments) {
      for (let at = 0; at < masks.length; at++) {
        let lacking = wanted & ~(masks[at] as number);
        for (let left = edits; left > 0 && lacking !== 0; left--) lacking &= lacking - 1;
        const [start, end] = [starts[at] as number, (starts[at + 1] as number) - 1];
        if (lacking === 0 && end - start >= shortest) words.push(text.slice(start, end));
      }
    }
    return words;
  }
}

function segmentOf(words: readonly string[]): Segment {
  const starts = new Uint32Array(words.length + 1).fill(1);
  for (const [at, word] of words.entries()) starts[at + 1] = (starts[at] as number) + word.length + 1;
  return { text: ['', ...words, ''].join('\n'), starts, masks: Uint32Array.from(words, maskOf) };
}

function wordsIn({ text }: Segment): string[] {
  return text.slice(1, -1).split('\n');
}

function maskOf(word: string): number {
  let mask = 0;
  for (let at = 0; at < word.length; at++) mask |= 1 << (word.charCodeAt(at) % 32);
  return mask;
}
