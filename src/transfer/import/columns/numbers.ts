import { quote } from '../../../common/errors.ts';
import type { ImportOptions } from '../../options.ts';

type Decimal = NonNullable<ImportOptions['decimal']>;

const SPELLINGS: Record<Decimal, RegExp> = {
  point: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** The value of `text` under each decimal mark with which it is a valid number. */
export function numberReadings(text: string): Map<Decimal, number> {
  const plain = text.normalize('NFKC').replace('−', '-').replaceAll('’', "'");
  const readings = new Map<Decimal, number>();
  // Normalising would turn 10² into 102.
  if (/\p{No}/u.test(text)) return readings;
  if (SPELLINGS.point.test(plain)) readings.set('point', Number(plain.replace(/[, ']/g, '')));
  if (SPELLINGS.comma.test(plain)) readings.set('comma', Number(plain.replace(/[. ']/g, '').replace(',', '.')));
  return new Map([...readings].filter(([, value]) => Number.isFinite(value)));
}

export function numberFault(text: string, readings: Map<Decimal, number>): string {
  if (readings.size === 0) return `${quote(text)} is not a number`;
  if (readings.size === 1) return `${quote(text)} has another decimal mark than --decimal says`;
  return `${quote(text)} may be ${[...readings.values()].join(' or ')}; give --decimal point or --decimal comma`;
}
