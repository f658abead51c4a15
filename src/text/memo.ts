import { Cache } from '../common/cache.ts';

/** Remembers what `compute` gave, for about `size` short keys, and for fewer long ones. */
export function memo<Value>(compute: (key: string) => Value, size = 50_000): (key: string) => Value {
  const known = new Cache<Value>((_, key) => 100 + 4 * key.length, 128 * size);
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      // A part of a longer string keeps all of that string in memory, and a part of a new one does not.
      const copy = ` ${key}`.slice(1);
      value = compute(copy);
      known.set(copy, value);
    }
    return value;
  };
}
