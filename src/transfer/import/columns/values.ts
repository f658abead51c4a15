/** The share of `items` that pass `test`, and 0 if there are none. */
export function share<T>(items: readonly T[], test: (item: T) => unknown): number {
  return items.length === 0 ? 0 : items.filter((item) => test(item)).length / items.length;
}

/** Whether the text looks like a code, such as `01.1`, `A`, `XIV`, `31-33` or `c_1`, and not like a title. */
export function isCode(spelling: string): boolean {
  if (spelling.length > 40) return false;
  const text = spelling.normalize('NFKC');
  if (/^(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./](19|20)\d\d)\b/.test(text)) return false;
  if (/^([A-Z]{1,4}|[IVX]+)$/.test(text)) return true;
  return /^[A-Za-z\d][\w.\-–/: ]*$/.test(text) && /\d/.test(text) && !/[A-Za-z]{2} | [A-Za-z]{2}|[a-z]{5}/.test(text);
}

/** Whether the text could be a title: it has words, and is no code, link, date or flag. */
export function isWords(text: string): boolean {
  return (
    /\p{L}/u.test(text) &&
    !isCode(text) &&
    !/^(\w+:\/\/|urn:|[[{]|\d{4}-\d\d|(true|false|yes|no|null|[xyn])$)/i.test(text)
  );
}

/** The whole number in a cell, also as `2.0`, `2E+0` or `２`, or else NaN. */
export function wholeNumberOf(text: string): number {
  const number = text === '' || text.length > 30 ? Number.NaN : Number(text.normalize('NFKC').replace(',', '.'));
  return Number.isInteger(number) ? number : Number.NaN;
}

export function distinctCount(values: readonly string[]): number {
  return new Set(values.filter(Boolean)).size;
}

/** Whether nearly every value of `keys` goes with one value of `others`, as a town goes with one country. */
export function determines(keys: readonly string[], others: readonly string[]): boolean {
  const [seen, mixed] = [new Map<string, string>(), new Set<string>()];
  for (const [at, key] of keys.entries()) {
    const other = others[at];
    if (!key || !other) continue;
    if ((seen.get(key) ?? other) !== other) mixed.add(key);
    seen.set(key, other);
  }
  return mixed.size <= seen.size * 0.1;
}

/** The items of a cell that lists ids or titles: `a|b`, `a, b` or `["a", "b"]`. */
export function splitList(text: string): string[] {
  const inner = /^\[.*\]$/s.test(text) ? text.slice(1, -1) : text;
  return inner
    .split(/[|;,\n]/)
    .map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2'))
    .filter(Boolean);
}
