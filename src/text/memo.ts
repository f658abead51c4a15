/** Remembers what `compute` gave. It forgets everything when it is full, which is cheaper than keeping an order. */
export function memo<Value>(compute: (key: string) => Value, size = 50_000): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= size) known.clear();
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}
