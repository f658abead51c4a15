import { DateTime } from 'luxon';
import { quote } from '../../../common/errors.ts';
import { parseDate } from '../../../schema/date-range.ts';
import type { ImportOptions } from '../../options.ts';

type Order = NonNullable<ImportOptions['dateOrder']>;

const MAX_DATE_LENGTH = 100;
const TIME = /(?:T|,? +)(\d{1,2}):(\d\d)(:\d\d(?:\.\d{1,9})?)? ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const NAMED_MONTHS = ['d MMM yyyy', 'd MMMM yyyy', 'MMM d yyyy', 'MMMM d yyyy'];
const LOCALES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt'];

/** The ISO 8601 form of `text` under each order of day and month with which it is a valid date. */
export function dateReadings(text: string): Map<Order, string> {
  if (text.length > MAX_DATE_LENGTH) return new Map();
  const plain = text.normalize('NFKC');
  const time = TIME.exec(plain);
  const [dayFirst, monthFirst] = daysOf(plain.slice(0, time?.index));
  const readings: [Order, string][] = [
    ['dmy', `${dayFirst}${timeOf(time)}`],
    ['mdy', `${monthFirst}${timeOf(time)}`],
  ];
  return new Map(readings.filter(([, date]) => parseDate(date)));
}

export function dateFault(text: string, readings: Map<Order, string>): string {
  if (readings.size === 0) return `${quote(text)} is not a date with a four-digit year, such as 2026-05-31`;
  if (readings.size === 1) return `${quote(text)} has day and month in another order than --date-order says`;
  return `${quote(text)} may be ${[...readings.values()].join(' or ')}; give --date-order dmy or --date-order mdy`;
}

function daysOf(text: string): [dayFirst?: string, monthFirst?: string] {
  const iso = (year = '', month = '', day = ''): string => `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const ordered = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (ordered) return [iso(...ordered.slice(1)), iso(...ordered.slice(1))];
  const [, first, mark, second, year] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/.exec(text) ?? [];
  // Nobody writes the month first with dots.
  if (year) return [iso(year, second, first), mark === '.' ? iso(year, second, first) : iso(year, first, second)];
  if (!/\p{L}.*\b\d{4}$/u.test(text)) return [];
  const words = text.replace(/(?<=\d)(st|nd|rd|th|er|\.)|,| de(?= )/g, '').replace(/[-\s]+/g, ' ');
  for (const locale of LOCALES) {
    for (const format of NAMED_MONTHS) {
      const day = DateTime.fromFormat(locale === 'en' ? words.replace('.', '') : words, format, {
        locale,
        zone: 'utc',
      });
      if (day.isValid) return [day.toISODate(), day.toISODate()];
    }
  }
  return [];
}

function timeOf(time: RegExpExecArray | null): string {
  if (!time) return '';
  const [, hour, minutes, seconds = '', half, zone = ''] = time;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = zone.replace(/^(z|utc)$/i, 'Z').replace(/^([+-]\d\d)(\d\d)$/, '$1:$2');
  return `T${String(hours).padStart(2, '0')}:${minutes}${seconds}${offset}`;
}
