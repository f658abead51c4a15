import { FoldexError, quote } from '../../common/errors.ts';
import { fieldsError, parse } from '../../common/parse.ts';
import type { Schema } from '../../schema/schema.ts';
import { cleanText } from '../../text/title-path.ts';
import { rulesOf } from '../document/property-rules.ts';
import { fieldKey, measureRank, RANK_KINDS } from '../document/values.ts';
import { all, any, type Condition, is, not } from '../engine/condition.ts';
import {
  type FilterOperators,
  type ParsedQuery,
  PropertyFilter,
  type RangeFilter,
  SEARCH_LIMITS,
} from '../requests.ts';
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
export function filtersOf({ type, association, filter = {} }: ParsedQuery, schema: Schema): Map<string, Filter> {
  const filters = new Map<string, Filter>();
  if (type !== undefined) {
    const names = [type].flat().map((name) => schema.types.require(name).name);
    const subtypes = names.flatMap((name) => schema.types.subtypesOf(name));
    filters.set('type', { condition: is('type', subtypes), choices: choicesOf(names, (name) => is('type', [name])) });
  }
  if (association !== undefined) {
    const refs = [association].flat();
    const choices = choicesOf(refs, (ref) => is('associations', [ref]));
    filters.set('association', { condition: is('associations', refs), choices });
  }
  for (const [key, wanted] of Object.entries(filter))
    filters.set(`properties.${key}`, propertyFilter(key, wanted, schema));
  const excluded = Object.values(filter).flatMap((wanted) => (wanted as FilterOperators).not ?? []);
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
export function valueCondition(key: string, value: string, schema: Schema): Condition {
  const types = rulesOf(schema).declaredTypes(key);
  const boundOf = (text: string): Bound | undefined => parseBound(text, isDate(key, schema));
  const conditions: Condition[] = [];
  if (!value.includes('\0') && value.isWellFormed()) {
    conditions.push({ op: 'value', key: fieldKey(key), values: [...new Set([value, cleanText(value)])] });
  }
  const same = boundOf(value);
  // Undeclared text equals a number only as it is written, but a day holds all its times.
  if (
    same &&
    (types.includes(same.measure) || (types.length === 0 && same.measure === 'date' && /^\d{4}-\d\d-\d\d/.test(value)))
  )
    conditions.push(between(key, { gte: same, lte: same }));
  const [gte, lt, ...rest] = value.split('..', 3).map(boundOf);
  if (gte && lt?.measure === gte.measure && rest.length === 0) conditions.push(between(key, { gte, lt }));
  return any(conditions);
}

function propertyFilter(key: string, input: unknown, schema: Schema): Filter {
  const wanted = checked(key, input);
  if (typeof wanted === 'object' && !Array.isArray(wanted)) {
    const condition = operatorsCondition(key, wanted, schema);
    const { gte, lt } = wanted;
    const isNamed = gte !== undefined && lt !== undefined && Object.keys(wanted).length === 2;
    return { condition, choices: choicesOf(isNamed ? [`${gte}..${lt}`] : [], () => condition) };
  }
  const choices = choicesOf([wanted].flat().map(String), (value) => valueCondition(key, value, schema));
  return { condition: any([...choices.values()]), choices };
}

function checked(key: string, input: unknown): PropertyFilter {
  if (Array.isArray(input) && input.length > SEARCH_LIMITS.values) return parse(PropertyFilter, input);
  const { data } = PropertyFilter.safeParse(input);
  if (data !== undefined) return data;
  throw refusal(
    key,
    'give a value, a list of values, a range with gte, gt, lte and lt, not with values, or exists with true or false',
  );
}

function operatorsCondition(
  key: string,
  { not: unwanted, exists, ...range }: FilterOperators,
  schema: Schema,
): Condition {
  const conditions: Condition[] = [];
  if (unwanted !== undefined) {
    conditions.push(not(any([unwanted].flat().map((value) => valueCondition(key, String(value), schema)))));
  }
  if (exists !== undefined) {
    const hasValue: Condition = { op: 'rank', key: fieldKey(key), gte: RANK_KINDS.date, lt: PAST };
    conditions.push(String(exists) === 'true' ? hasValue : not(hasValue));
  }
  const isRange = conditions.length === 0 || Object.values(range).some((bound) => bound !== undefined);
  return all(isRange ? [...conditions, rangeCondition(key, range, schema)] : conditions);
}

function rangeCondition(key: string, range: RangeFilter, schema: Schema): Condition {
  const bounds = Object.entries(range).flatMap(([operator, value]): [string, Bound][] => {
    if (value === undefined) return [];
    const bound = parseBound(value, isDate(key, schema));
    if (bound) return [[operator, bound]];
    const expected = `${isDate(key, schema) ? '' : 'a number, '}a date such as 2024-05-01, or a time such as now-7d`;
    throw refusal(`${key}.${operator}`, `${quote(String(value))} is not ${expected}`);
  });
  const measures = new Set(bounds.map(([, { measure }]) => measure));
  if (measures.size !== 1)
    throw refusal(key, 'a range has at least one end, and its ends are all numbers or all dates');
  return between(key, Object.fromEntries(bounds));
}

function between(key: string, bounds: Partial<Record<keyof RangeFilter, Bound>>): Condition {
  const { gte, gt, lte, lt } = bounds;
  const { measure } = (gte ?? gt ?? lte ?? lt) as Bound;
  const before = (bound?: Bound): string[] => (bound ? [measureRank(measure, bound.first)] : []);
  const after = (bound?: Bound): string[] => (bound ? [measureRank(measure, bound.last) + PAST] : []);
  const lower = [RANK_KINDS[measure], ...before(gte), ...after(gt)].sort();
  const upper = [RANK_KINDS[measure] + PAST, ...after(lte), ...before(lt)].sort();
  return { op: 'rank', key: fieldKey(key), gte: lower.at(-1) as string, lt: upper[0] as string };
}

function isDate(key: string, schema: Schema): boolean {
  return rulesOf(schema).declaredTypes(key).join() === 'date';
}

function choicesOf(values: string[], conditionOf: (value: string) => Condition): Map<string, Condition> {
  return new Map(values.map((value) => [value, conditionOf(value)]));
}

function refusal(field: string, message: string): FoldexError {
  return fieldsError('invalid_request', [{ field: `filter.${field}`, message }]);
}
