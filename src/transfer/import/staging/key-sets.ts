import type { VariantKey } from '../../../dimensions/space.ts';

/** Numbers the sets of variant keys that occur, since a million rows have only a few different ones. 0 is empty. */
export class KeySets {
  readonly #sets: VariantKey[][] = [[]];
  readonly #numbers = new Map<string, number>([['', 0]]);

  numberOf(keys: readonly VariantKey[]): number {
    const known = this.#numbers.get(keys.join(' '));
    if (known !== undefined) return known;
    const set = [...new Set(keys)].filter(Boolean).sort();
    const name = set.join(' ');
    const number = this.#numbers.get(name) ?? this.#sets.push(set) - 1;
    this.#numbers.set(name, number);
    return number;
  }

  keysOf(number: number): readonly VariantKey[] {
    return this.#sets[number] ?? [];
  }

  union(a: number, b: number): number {
    return a === b || a === 0 || b === 0 ? a || b : this.numberOf([...this.keysOf(a), ...this.keysOf(b)]);
  }
}
