import { DateTime, Duration } from 'luxon';

const ISO_DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** An ISO 8601 day, or a day with a time. Without an offset it is in UTC. */
export function parseDate(text: string): DateTime | undefined {
  const date = ISO_DATE.test(text) ? DateTime.fromISO(text, { zone: 'utc' }) : undefined;
  return date?.isValid ? date : undefined;
}

/** The first and last millisecond of an ISO 8601 interval. An end is a date, `now`, a duration, or `..` for none. */
export function parseRange(range: string, now: DateTime = DateTime.utc()): [number, number] | undefined {
  const [from = '', to = '', rest] = range.split('/');
  const anchor = (text: string): DateTime | undefined => (text === 'now' ? now : parseDate(text));
  const [before, after] = [from, to].map((text) => Duration.fromISO(text));
  const start = before?.isValid ? anchor(to)?.minus(before) : anchor(from);
  const end = after?.isValid ? anchor(from)?.plus(after) : anchor(to);
  const first = from === '..' ? -Infinity : start?.toMillis();
  const last = to === '..' ? Infinity : (isDay(to) ? end?.endOf('day') : end)?.toMillis();
  return rest === undefined && first !== undefined && last !== undefined && first <= last ? [first, last] : undefined;
}

/** A day is in the range when any part of it is, so today is within `now/P2W`. */
export function isInRange(text: string, [first, last]: [number, number]): boolean {
  const date = parseDate(text);
  return !!date && date.toMillis() <= last && (isDay(text) ? date.endOf('day') : date).toMillis() >= first;
}

function isDay(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text);
}
