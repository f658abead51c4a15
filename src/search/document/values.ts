import { hash } from 'node:crypto';
import { LIMITS } from '../../common/limits.ts';
import { parseDate } from '../../schema/date-range.ts';
import type { PropertySettings } from '../../schema/settings.ts';
import { memo } from '../../text/memo.ts';
import { sortKey } from '../../text/sorting/sort-key.ts';
import type { Json } from '../../tree/model/model.ts';

export type Scalar = string | number | boolean;

/** The first character of a rank. Dates sort before numbers, and numbers before texts. */
export const RANK_KINDS = { date: 'd', number: 'n', text: 't' } as const;

export type Measure = 'date' | 'number';

/** Ends the rank of a text that reads as a number, so that a facet can still list it as text. */
const FROM_TEXT = 't';

export const NUMBER = /^[+-]?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;

/** An engine repeats a key for each of its values, so a longer one is replaced by its hash. */
const LONGEST_FIELD_KEY = 48;

/** A property's key as the name of a subfield, whatever characters it has. */
export const fieldKey = memo((key): string => {
  const name = key.replace(/[^a-zA-Z0-9_]/g, (character) => `-${character.charCodeAt(0).toString(16)}-`) || '-';
  return name.length <= LONGEST_FIELD_KEY && name !== '__proto__' ? name : `--${hash('sha256', name).slice(0, 24)}`;
}, 5000);

/** Keys beside the properties' in `values` and `ranks`. No `fieldKey` is like them, as it has only hex digits between dashes. */
export const RESERVED_KEYS = {
  kind: '-kind',
  file: (key: string): string => `-file-${key}`,
  /** Of a media type, like `image/*`. */
  family: '-file-family',
  /** The values of a key that another node type declares private. */
  public: (key: string): string => `-public-${fieldKey(key)}`,
  /** What a grant can ask about the variant that is read, and what besides about an item's other variants. */
  terms: '-terms',
  otherTerms: '-terms-other',
  /** Of the sources of a guarded field: the folders that all lie in, the terms that all have, and what any has. */
  guard: (field: string, part: 'within' | 'all' | 'any'): string => `-guard-${field}-${part}`,
} as const;

/**
 * The plain values in a property, with their keys: those of a list have its key, those of an object `key.inner`.
 * A key past `LIMITS.keyBytes` is `null`: no filter can name it.
 */
export function scalarsOf(key: string | null, value: Json): [key: string | null, Scalar][] {
  if (value === null) return [];
  if (typeof value !== 'object') return [[key, value]];
  if (Array.isArray(value)) return value.flatMap((item) => scalarsOf(key, item));
  return Object.entries(value).flatMap(([inner, item]) =>
    scalarsOf(key === null || key.length + inner.length >= LIMITS.keyBytes ? null : `${key}.${inner}`, item),
  );
}

/** Milliseconds since 1970, when `text` is an ISO 8601 date, with a `T` or a space before its time. A time without a zone is UTC. */
export function timeOf(text: string): number | undefined {
  return parseDate(text.length <= 40 ? text.replace(' ', 'T') : '')?.toMillis();
}

/** Text that sorts as the value does, so that one field serves all properties' ranges and orders. */
export function rankOf(value: Scalar, locale: string, declared?: PropertySettings['type']): string {
  if (typeof value === 'number') return measureRank('number', value);
  const amount = !declared && typeof value === 'string' && NUMBER.test(value) ? Number(value) : Number.NaN;
  if (Number.isFinite(amount)) return measureRank('number', amount) + FROM_TEXT;
  return textRanksIn(locale)(String(value));
}

/** Values such as colours and brands repeat from item to item. */
const textRanksIn = memo((locale) =>
  memo((text): string => {
    const time = timeOf(text);
    return time === undefined ? RANK_KINDS.text + sortKey(text, locale) : measureRank('date', time);
  }, 2000),
);

const bits = new DataView(new ArrayBuffer(8));
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const SIGN = 1n << 63n;
const ALL = (1n << 64n) - 1n;

/** A float's bits sort as it does once the sign bit is flipped, and for a negative one all the others too. */
export function measureRank(measure: Measure, amount: number): string {
  bits.setFloat64(0, amount + 0);
  let rank: string = RANK_KINDS[measure];
  for (let at = 0; at < 8; at++) rank += HEX[bits.getUint8(at) ^ (amount < 0 ? 0xff : at === 0 ? 0x80 : 0)];
  return rank;
}

/** The way back from `measureRank`; `undefined` for the rank of a text. */
export function amountOf(rank: string): { measure: Measure; amount: number } | undefined {
  if (rank.startsWith(RANK_KINDS.text) || rank.endsWith(FROM_TEXT)) return undefined;
  const sortable = BigInt(`0x${rank.slice(1)}`);
  bits.setBigUint64(0, sortable ^ (sortable & SIGN ? SIGN : ALL));
  return { measure: rank.startsWith(RANK_KINDS.date) ? 'date' : 'number', amount: bits.getFloat64(0) };
}
