import { quote } from '../common/errors.ts';
import type { Json } from '../tree/model/model.ts';
import { isInRange, parseDate, parseRange } from './date-range.ts';
import type { PropertySettings } from './settings.ts';

const RESERVED_KEYS = new Set(['title', 'titlePath', 'associations', '__proto__']);

export function keyFault(key: string): string | undefined {
  if (RESERVED_KEYS.has(key)) return `${key} cannot be a property`;
  if (key === '' || key.length > 128) return "a property's name has 1 to 128 characters";
  if (key !== key.trim() || !key.isWellFormed() || /\p{Cc}/u.test(key)) {
    return "a property's name has no outer spaces and no control characters";
  }
  return undefined;
}

/** What is wrong with a value. A date's range counts only `whenSet`: time passes, and a stored date stays valid. */
export function valueFault(rule: PropertySettings, value: Json, whenSet: boolean): string | undefined {
  if (!rule.list) return itemFault(rule, value, whenSet);
  if (!Array.isArray(value)) return `expected a list of ${rule.type} values`;
  return value.map((item) => itemFault(rule, item, whenSet)).find(Boolean);
}

export function declarationFault(key: string, rule: PropertySettings): string | undefined {
  if (rule.range !== undefined && (rule.type !== 'date' || !parseRange(rule.range))) {
    return 'a range is for dates, and is an interval such as now/P2W, P1Y/now or 2020-01-01/..';
  }
  if ((rule.min ?? rule.max) !== undefined && rule.type !== 'number') return 'min and max are for numbers';
  if (rule.fallback && rule.shared) return 'a shared property has one value, so it needs no fallback';
  if (rule.fallback && rule.required) return 'a variant may lack a property with fallback, so it cannot be required';
  try {
    new RegExp(rule.pattern ?? '', 'u');
  } catch {
    return 'the pattern is not a regular expression';
  }
  const fault = rule.default === undefined ? undefined : valueFault(rule, rule.default, false);
  return keyFault(key) ?? (fault && `the default is invalid: ${fault}`);
}

function itemFault(rule: PropertySettings, value: Json, whenSet: boolean): string | undefined {
  if (rule.enum && !rule.enum.some((allowed) => allowed === value)) return `expected one of ${rule.enum.join(', ')}`;
  if (rule.type === 'json') return undefined;
  if (rule.type === 'boolean') return typeof value === 'boolean' ? undefined : 'expected true or false';
  if (rule.type === 'number') return typeof value === 'number' ? numberFault(rule, value) : 'expected a number';
  if (typeof value !== 'string') return rule.type === 'date' ? 'expected a date such as 2026-05-31' : 'expected text';
  return rule.type === 'date' ? dateFault(rule, value, whenSet) : textFault(rule, value);
}

function numberFault({ min = -Infinity, max = Infinity }: PropertySettings, value: number): string | undefined {
  if (value < min) return `${value} is below the minimum of ${min}`;
  return value > max ? `${value} is above the maximum of ${max}` : undefined;
}

function dateFault(rule: PropertySettings, value: string, whenSet: boolean): string | undefined {
  if (!parseDate(value)) return `${quote(value)} is not a date such as 2026-05-31 or 2026-05-31T08:00:00Z`;
  const range = whenSet && rule.range ? parseRange(rule.range) : undefined;
  return range && !isInRange(value, range) ? `${value} is outside the range ${rule.range}` : undefined;
}

function textFault(
  { minLength = 0, maxLength = Infinity, pattern }: PropertySettings,
  value: string,
): string | undefined {
  const { length } = minLength > 0 || value.length > maxLength ? [...value] : value;
  if (length < minLength) return `expected at least ${minLength} characters`;
  if (length > maxLength) return `expected at most ${maxLength} characters`;
  return pattern && !new RegExp(pattern, 'u').test(value) ? `${quote(value)} does not match ${pattern}` : undefined;
}
