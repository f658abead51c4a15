export type Compare<T> = (a: T, b: T) => number;

const comparers = new Map<string, Compare<string>>();

/** The order of titles in a locale, with numbers by value. It does not depend on the machine's own locale. */
export function titleOrder(locale: string): Compare<string> {
  const compare = comparers.get(locale) ?? new Intl.Collator([locale, 'en'], { numeric: true }).compare;
  comparers.set(locale, compare);
  return compare;
}

export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
