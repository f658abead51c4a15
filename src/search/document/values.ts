import { parseDate } from '../../schema/date-range.ts';
import { sortKey } from '../../text/sort-key.ts';
import type { Json } from '../../tree/model/model.ts';

export type Scalar = string | number | boolean;

/** The first character of a rank. Dates sort before numbers, and numbers before texts. */
export const RANK_KINDS = { date: 'd', number: 'n', text: 't' } as const;

export type Measure = 'date' | 'number';

/** A property's key as the name of a subfield, whatever characters it has. */
export function fieldKey(key: string): string {
  return key.replace(/[^a-zA-Z0-9_]/g, (character) => `-${character.charCodeAt(0).toString(16)}-`) || '-';
}

/** The plain values in a property, with their keys: those of a list have its key, those of an object `key.inner`. */
export function scalarsOf(key: string, value: Json): [string, Scalar][] {
  if (value === null) return [];
  if (typeof value !== 'object') return [[key, value]];
  if (Array.isArray(value)) return value.flatMap((item) => scalarsOf(key, item));
  return Object.entries(value).flatMap(([inner, item]) => scalarsOf(`${key}.${inner}`, item));
}

/** Milliseconds since 1970, when `text` is an ISO 8601 date. A time without a zone is UTC. */
export function timeOf(text: string): number | undefined {
  return parseDate(text)?.toMillis();
}

/** Text that sorts as the value does, so that one field serves all properties' ranges and orders. */
export function rankOf(value: Scalar, locale: string): string {
  if (typeof value === 'number') return measureRank('number', value);
  const time = timeOf(String(value));
  return time === undefined ? RANK_KINDS.text + sortKey(String(value), locale) : measureRank('date', time);
}

const bits = new DataView(new ArrayBuffer(8));
const SIGN = 1n << 63n;
const ALL = (1n << 64n) - 1n;

/** A float's bits sort as it does once the sign bit is flipped, and for a negative one all the others too. */
export function measureRank(measure: Measure, amount: number): string {
  bits.setFloat64(0, amount + 0);
  return RANK_KINDS[measure] + (bits.getBigUint64(0) ^ (amount < 0 ? ALL : SIGN)).toString(16).padStart(16, '0');
}

/** The way back from `measureRank`; `undefined` for the rank of a text. */
export function amountOf(rank: string): { measure: Measure; amount: number } | undefined {
  if (rank.startsWith(RANK_KINDS.text)) return undefined;
  const sortable = BigInt(`0x${rank.slice(1)}`);
  bits.setBigUint64(0, sortable ^ (sortable & SIGN ? SIGN : ALL));
  return { measure: rank.startsWith(RANK_KINDS.date) ? 'date' : 'number', amount: bits.getFloat64(0) };
}
