import { DateTime, type DateTimeUnit } from 'luxon';
import { parseDate } from '../../schema/date-range.ts';
import { type Measure, NUMBER } from '../document/values.ts';

/** A number or a moment; or a span, such as a whole day, from `first` to `last`. */
export interface Bound {
  readonly measure: Measure;
  readonly first: number;
  readonly last: number;
}

const UNITS: Record<string, DateTimeUnit> = {
  y: 'year',
  M: 'month',
  w: 'week',
  d: 'day',
  h: 'hour',
  m: 'minute',
  s: 'second',
};

const FROM_NOW = /^now(?:([+-]\d{1,6})([yMwdhms]))?(?:\/([yMwdhms]))?$/;

/** Reads `5`, `2024-05-01`, `2024-05-01T10:00:00Z`, `now-7d` and `now/d`; for a date, `2024` and `2024-05` too. */
export function parseBound(value: string | number, isDate: boolean): Bound | undefined {
  // A "+" that is not escaped in a URL arrives as a space.
  const text = String(value)
    .trim()
    .replace(/ (?=\d)/, '+');
  if (/^\d{4}-\d\d$/.test(text)) return spanOf(parseDate(`${text}-01`), 'month');
  if (isDate && /^\d{4}$/.test(text)) return spanOf(parseDate(`${text}-01-01`), 'year');
  if (NUMBER.test(text)) {
    const amount = Number(text);
    return Number.isFinite(amount) && !isDate ? { measure: 'number', first: amount, last: amount } : undefined;
  }
  const relative = FROM_NOW.exec(text);
  if (!relative) return spanOf(parseDate(text), text.includes('T') ? undefined : 'day');
  const [, steps = 0, unit = 's', rounding = ''] = relative;
  return spanOf(DateTime.utc().plus({ [UNITS[unit] as string]: Number(steps) }), UNITS[rounding]);
}

function spanOf(date: DateTime | undefined, unit: DateTimeUnit = 'millisecond'): Bound | undefined {
  if (!date?.isValid) return undefined;
  return { measure: 'date', first: date.startOf(unit).toMillis(), last: date.endOf(unit).toMillis() };
}
