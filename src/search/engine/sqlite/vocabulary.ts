import type { Connection } from '../../../sqlite/connection.ts';
import { isWithinEdits } from '../../../text/edit-distance.ts';
import type { WordTest } from '../condition.ts';

/** Finds the indexed words that a part of a word, or a word with typos, stands for. It serves one request. */
export class Vocabulary {
  readonly #known = new Map<string, string[]>();

  constructor(
    private readonly connection: Connection,
    private readonly table: string,
  ) {}

  wordsFor(test: Extract<WordTest, { op: 'part' | 'typo' }>): string[] {
    const key = JSON.stringify(test);
    const words =
      this.#known.get(key) ??
      (test.op === 'typo' ? this.#near(test.text, test.edits) : this.#where('instr(word, ?)', test.text));
    this.#known.set(key, words);
    return words;
  }

  #near(text: string, edits: number): string[] {
    const letters = [...text];
    // An edit spoils at most two neighbouring pieces, so one of these is left whole.
    const count = 2 * edits + 1;
    const pieces = Array.from({ length: count }, (_, index) =>
      letters.slice((index * letters.length) / count, ((index + 1) * letters.length) / count).join(''),
    );
    const sql = `length(word) BETWEEN ? AND ? AND (${pieces.map(() => 'instr(word, ?)').join(' OR ')})`;
    const candidates = this.#where(sql, letters.length - edits, letters.length + edits, ...pieces);
    return candidates.filter((word) => isWithinEdits(text, word, edits));
  }

  #where(sql: string, ...parameters: (string | number)[]): string[] {
    return this.connection.list(`SELECT json_quote(word) AS json FROM ${this.table} WHERE ${sql}`, ...parameters);
  }
}
