import { quote } from '../../../common/errors.ts';
import type { ImportOptions } from '../../options.ts';

type Decimal = NonNullable<ImportOptions['decimal']>;

const SPELLINGS: Record<Decimal, RegExp> = {
  point: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

const ASCII = /^[ -~]*$/;

/** The value of `text` under each decimal mark with which it is a valid number. */
export function numberReadings(text: string): Map<Decimal, number> {
  const readings = new Map<Decimal, number>();
  const isAscii = ASCII.test(text);
  // Normalising would turn 10² into 102.
  if (!isAscii && /\p{No}/u.test(text)) return readings;
  const plain = isAscii ? text : text.normalize('NFKC').replace('−', '-').replaceAll('’', "'");
  const add = (decimal: Decimal, value: number): unknown => Number.isFinite(value) && readings.set(decimal, value);
  if (SPELLINGS.point.test(plain)) add('point', Number(plain.replace(/[, ']/g, '')));
  if (SPELLINGS.comma.test(plain)) add('comma', Number(plain.replace(/[. ']/g, '').replace(',', '.')));
  return readings;
}

export function numberFault(text: string, readings: Map<Decimal, number>): string {
  if (readings.size === 0) return `${quote(text)} is not a number`;
  if (readings.size === 1) return `${quote(text)} has another decimal mark than --decimal says`;
  return `${quote(text)} may be ${[...readings.values()].join(' or ')}; give --decimal point or --decimal comma`;
}
