import { byCodeUnit } from '../../text/collation.ts';
import type { SearchContext } from '../consistency/search-context.ts';
import { amountOf } from '../document/values.ts';
import { all, type Condition } from '../engine/condition.ts';
import type { Aggregation, AggregationField, Bucket } from '../engine/searcher.ts';
import type { FacetValue } from '../responses.ts';
import { type Attribute, attributeOf } from './attributes.ts';
import { type Filter, narrowing, valueCondition } from './filters.ts';
import { type Range, rangesOf } from './ranges.ts';

export interface FacetContext extends SearchContext {
  readonly filters: ReadonlyMap<string, Filter>;
  readonly limit: number;
}

export type Counted = readonly (readonly Bucket[])[];

const FIELDS = { kind: 'kind', type: 'type', association: 'associations' } as const;

/** One facet of one search. It counts the hits under all filters but its own. */
export class Facet {
  /** What to ask along with the hits. */
  readonly aggregations: readonly Aggregation[];
  readonly #attribute: Attribute | undefined;
  readonly #where: Condition;
  readonly #choices: ReadonlyMap<string, Condition>;

  constructor(
    readonly name: string,
    context: FacetContext,
  ) {
    const attribute = attributeOf(name, context);
    this.#attribute = attribute;
    this.#where = narrowing(context.filters, name);
    this.#choices = context.filters.get(name)?.choices ?? new Map();
    const where = this.#where;
    const { limit } = context;
    const counted: AggregationField = attribute
      ? { name: 'values', key: attribute.field }
      : { name: FIELDS[name as keyof typeof FIELDS] };
    const aggregations: Aggregation[] = [{ where, by: { field: counted, order: 'count', limit } }];
    if (attribute?.types.every((type) => type === 'number' || type === 'date' || type === 'json')) {
      const field: AggregationField = { name: 'ranks', key: attribute.field };
      for (const order of ['lowest', 'highest'] as const) aggregations.push({ where, by: { field, order, limit: 1 } });
    }
    this.aggregations = aggregations;
  }

  /** Ranges, and chosen values that are not among the most frequent, take one more request: `aggregate`. */
  async values(found: Counted, aggregate: (aggregations: Aggregation[]) => Promise<Counted>): Promise<FacetValue[]> {
    const [buckets = [], ...ends] = found;
    const ranges = new Map(rangesBetween(ends).map((range) => [`${range.from}..${range.to}`, range]));
    const counts = new Map(ranges.size > 0 ? [] : buckets.map(({ value, count }) => [value, count]));
    const open = [...new Set([...ranges.keys(), ...this.#choices.keys()])].filter((value) => !counts.has(value));
    const conditionOf = (value: string): Condition =>
      this.#choices.get(value) ?? valueCondition(this.#attribute as Attribute, value);
    const counted =
      open.length > 0 ? await aggregate(open.map((value) => ({ where: all([this.#where, conditionOf(value)]) }))) : [];
    for (const [index, value] of open.entries()) counts.set(value, counted[index]?.[0]?.count ?? 0);
    const values = [...counts]
      .map(([value, count]) => ({ value, count, selected: this.#choices.has(value), ...ranges.get(value) }))
      .filter(({ count, selected }) => count > 0 || selected);
    return ranges.size > 0 ? values : values.sort(byCount);
  }
}

export function byCount(a: Bucket, b: Bucket): number {
  return b.count - a.count || byCodeUnit(a.value, b.value);
}

/** None unless the values are all numbers or all dates, which they are when the lowest and highest rank are. */
function rangesBetween(ends: Counted): Range[] {
  const [lowest, highest] = ends.map(([bucket]) => bucket && amountOf(bucket.value));
  return lowest && highest?.measure === lowest.measure ? rangesOf(lowest.measure, lowest.amount, highest.amount) : [];
}
