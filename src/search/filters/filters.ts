import { FoldexError, quote } from '../../common/errors.ts';
import { fieldsError, parse } from '../../common/parse.ts';
import { cleanText } from '../../text/title-path.ts';
import { measureRank, RANK_KINDS, RESERVED_KEYS } from '../document/values.ts';
import { all, any, type Condition, hasValue, is, not } from '../engine/condition.ts';
import {
  FILE_KEYS,
  type FilterOperators,
  type ParsedQuery,
  PropertyFilter,
  type RangeFilter,
  SEARCH_LIMITS,
} from '../requests.ts';
import { type Asker, type Attribute, attributeOf } from './attributes.ts';
import { type Bound, parseBound } from './bounds.ts';

/** What a caller has chosen in one facet. */
export interface Filter {
  readonly condition: Condition;
  /** Each chosen value, with the condition that its count in the facet stands for. */
  readonly choices: ReadonlyMap<string, Condition>;
}

/** Sorts after every rank that it is put behind, and before the next one. */
const PAST = '~';

/** By the name of their facet. */
export function filtersOf(
  { type, association, filter = {}, file = {} }: ParsedQuery,
  asker: Asker,
): Map<string, Filter> {
  const { types } = asker.schema;
  const filters = new Map<string, Filter>();
  if (type !== undefined) {
    const names = [type].flat().map((name) => types.require(name).name);
    const subtypes = names.flatMap((name) => types.subtypesOf(name));
    filters.set('type', { condition: is('type', subtypes), choices: choicesOf(names, (name) => is('type', [name])) });
  }
  if (association !== undefined) {
    const refs = [association].flat();
    const choices = choicesOf(refs, (ref) => is('associations', [ref]));
    filters.set('association', { condition: is('associations', refs), choices });
  }
  const byValue = Object.entries({ properties: filter, file }).flatMap(([group, given]) =>
    Object.entries(given).map(([key, wanted]) => [`${group}.${key}`, wanted] as const),
  );
  for (const [name, wanted] of byValue) {
    const attribute = attributeOf(name, asker);
    if (!attribute) throw refusal(name, `a file is filtered by ${FILE_KEYS.join(', ')}`);
    filters.set(name, valueFilter(attribute, wanted));
  }
  const excluded = byValue.flatMap(([, wanted]) => (wanted as FilterOperators).not ?? []);
  if (
    [...filters.values()].reduce((sum, { choices }) => sum + choices.size, excluded.length) <=
    SEARCH_LIMITS.filterValues
  )
    return filters;
  throw new FoldexError(
    'limit_exceeded',
    `The filters of one search may have ${SEARCH_LIMITS.filterValues} values in all.`,
  );
}

/** All filters together, or all but one facet's own. */
export function narrowing(filters: ReadonlyMap<string, Filter>, except?: string): Condition {
  return all([...filters].flatMap(([name, { condition }]) => (name === except ? [] : [condition])));
}

/** A value as it is written; or `FROM..TO`, the way that facets name a range, which leaves out `TO`. */
export function valueCondition(attribute: Attribute, value: string): Condition {
  const { field, types } = attribute;
  if (field === RESERVED_KEYS.file('mediaType'))
    return hasValue(value.endsWith('/*') ? RESERVED_KEYS.family : field, [value.toLowerCase().toWellFormed()]);
  const boundOf = (text: string): Bound | undefined => parseBound(text, isDate(attribute));
  const conditions: Condition[] = [];
  if (!value.includes('\0') && value.isWellFormed()) {
    conditions.push({ op: 'value', key: field, values: [...new Set([value, cleanText(value)])] });
  }
  const same = boundOf(value);
  // Undeclared text equals a number only as it is written, but a day holds all its times.
  if (
    same &&
    (types.includes(same.measure) || (types.length === 0 && same.measure === 'date' && /^\d{4}-\d\d-\d\d/.test(value)))
  )
    conditions.push(between(attribute, { gte: same, lte: same }));
  const [gte, lt, ...rest] = value.split('..', 3).map(boundOf);
  if (gte && lt?.measure === gte.measure && rest.length === 0) conditions.push(between(attribute, { gte, lt }));
  return any(conditions);
}

function valueFilter(attribute: Attribute, input: unknown): Filter {
  const wanted = checked(attribute.parameter, input);
  if (typeof wanted === 'object' && !Array.isArray(wanted)) {
    const condition = operatorsCondition(attribute, wanted);
    const { gte, lt } = wanted;
    const isNamed = gte !== undefined && lt !== undefined && Object.keys(wanted).length === 2;
    return { condition, choices: choicesOf(isNamed ? [`${gte}..${lt}`] : [], () => condition) };
  }
  const choices = choicesOf([wanted].flat().map(String), (value) => valueCondition(attribute, value));
  return { condition: any([...choices.values()]), choices };
}

function checked(parameter: string, input: unknown): PropertyFilter {
  if (Array.isArray(input) && input.length > SEARCH_LIMITS.values) return parse(PropertyFilter, input);
  const { data } = PropertyFilter.safeParse(input);
  if (data !== undefined) return data;
  throw refusal(
    parameter,
    'give a value, a list of values, a range with gte, gt, lte and lt, not with values, or exists with true or false',
  );
}

function operatorsCondition(attribute: Attribute, { not: unwanted, exists, ...range }: FilterOperators): Condition {
  const conditions: Condition[] = [];
  if (unwanted !== undefined) {
    conditions.push(not(any([unwanted].flat().map((value) => valueCondition(attribute, String(value))))));
  }
  if (exists !== undefined) {
    const hasValue: Condition = { op: 'rank', key: attribute.field, gte: RANK_KINDS.date, lt: PAST };
    conditions.push(String(exists) === 'true' ? hasValue : not(hasValue));
  }
  const isRange = conditions.length === 0 || Object.values(range).some((bound) => bound !== undefined);
  return all(isRange ? [...conditions, rangeCondition(attribute, range)] : conditions);
}

function rangeCondition(attribute: Attribute, range: RangeFilter): Condition {
  const bounds = Object.entries(range).flatMap(([operator, value]): [string, Bound][] => {
    if (value === undefined) return [];
    const bound = parseBound(value, isDate(attribute));
    if (bound) return [[operator, bound]];
    const expected = `${isDate(attribute) ? '' : 'a number, '}a date such as 2024-05-01, or a time such as now-7d`;
    throw refusal(`${attribute.parameter}.${operator}`, `${quote(String(value))} is not ${expected}`);
  });
  const measures = new Set(bounds.map(([, { measure }]) => measure));
  if (measures.size !== 1)
    throw refusal(attribute.parameter, 'a range has at least one end, and its ends are all numbers or all dates');
  return between(attribute, Object.fromEntries(bounds));
}

function between(attribute: Attribute, bounds: Partial<Record<keyof RangeFilter, Bound>>): Condition {
  const { gte, gt, lte, lt } = bounds;
  const { measure } = (gte ?? gt ?? lte ?? lt) as Bound;
  const before = (bound?: Bound): string[] => (bound ? [measureRank(measure, bound.first)] : []);
  const after = (bound?: Bound): string[] => (bound ? [measureRank(measure, bound.last) + PAST] : []);
  const lower = [RANK_KINDS[measure], ...before(gte), ...after(gt)].sort();
  const upper = [RANK_KINDS[measure] + PAST, ...after(lte), ...before(lt)].sort();
  return { op: 'rank', key: attribute.field, gte: lower.at(-1) as string, lt: upper[0] as string };
}

function isDate({ types }: Attribute): boolean {
  return types.join() === 'date';
}

function choicesOf(values: string[], conditionOf: (value: string) => Condition): Map<string, Condition> {
  return new Map(values.map((value) => [value, conditionOf(value)]));
}

function refusal(field: string, message: string): FoldexError {
  return fieldsError('invalid_request', [{ field, message }]);
}
