import { FoldexError, quote } from '../common/errors.ts';
import { byCodeUnit, type Compare, titleOrder } from '../text/collation.ts';

const leadingNumber = (name: string): number => Number(/^\d+(e-?\d+)?/.exec(name)?.[0] ?? 0);
const isNumber = (name: string): boolean => /^\d+(e-?\d+)?$/.test(name);

/** PHP's sort flags. Names have no upper case, so the two modes that ignore it need nothing for that. */
const SORT_MODES = new Map<string, (locale: string) => Compare<string>>([
  ['SORT_NATURAL', () => titleOrder('und')],
  ['SORT_STRING', () => byCodeUnit],
  ['SORT_REGULAR', () => (a, b) => (isNumber(a) && isNumber(b) ? Number(a) - Number(b) : byCodeUnit(a, b))],
  ['SORT_NUMERIC', () => (a, b) => leadingNumber(a) - leadingNumber(b)],
  ['SORT_LOCALE_STRING', (locale) => new Intl.Collator([locale, 'en']).compare],
]);

export function nameOrder(mode: string, locale: string): Compare<string> {
  const order = SORT_MODES.get(mode);
  if (order) return order(locale);
  throw new FoldexError(
    'invalid_request',
    `${quote(mode)} is not a sort mode. Use one of ${[...SORT_MODES.keys()].join(', ')}.`,
  );
}
