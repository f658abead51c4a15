import type { Schema } from '../../schema/schema.ts';
import { byCodeUnit } from '../../text/collation.ts';
import type { Lineage } from '../../tree/model/lineage.ts';
import { rulesOf } from '../document/property-rules.ts';
import { amountOf, fieldKey } from '../document/values.ts';
import { all, type Condition, within } from '../engine/condition.ts';
import type { Aggregation, AggregationField, Bucket } from '../engine/searcher.ts';
import type { FacetValue } from '../responses.ts';
import { type Filter, narrowing, valueCondition } from './filters.ts';
import { type Range, rangesOf } from './ranges.ts';

export interface FacetContext {
  readonly schema: Schema;
  readonly filters: ReadonlyMap<string, Filter>;
  readonly under: Lineage | null;
  /** The tops of what the caller may read, which are that caller's roots. */
  readonly readable: readonly Lineage[] | null;
  readonly limit: number;
}

type Counted = readonly (readonly Bucket[])[];

/** One facet of one search. It counts the hits under all filters but its own. */
export class Facet {
  /** What to ask along with the hits. */
  readonly aggregations: readonly Aggregation[];
  readonly #key: string | undefined;
  readonly #where: Condition;
  readonly #choices: ReadonlyMap<string, Condition>;

  constructor(
    readonly name: string,
    private readonly context: FacetContext,
  ) {
    this.#key = /^properties\.(.*)$/s.exec(name)?.[1];
    this.#where = narrowing(context.filters, name);
    this.#choices = context.filters.get(name)?.choices ?? new Map();
    const where = this.#where;
    const { limit } = context;
    const aggregations = this.#fields().map(
      ([field, part]): Aggregation => ({ where: all([where, part]), by: { field, order: 'count', limit } }),
    );
    if (this.#key !== undefined && this.#mayBeMeasured(this.#key)) {
      const field: AggregationField = { name: 'ranks', key: fieldKey(this.#key) };
      for (const order of ['lowest', 'highest'] as const) aggregations.push({ where, by: { field, order, limit: 1 } });
    }
    this.aggregations = aggregations;
  }

  /** Ranges, and chosen values that are not among the most frequent, take one more request: `aggregate`. */
  async values(found: Counted, aggregate: (aggregations: Aggregation[]) => Promise<Counted>): Promise<FacetValue[]> {
    const isFrequency = (_: unknown, index: number): boolean => this.aggregations[index]?.by?.order === 'count';
    const buckets = found.filter(isFrequency).flat().sort(byCount).slice(0, this.context.limit);
    const ends = found.filter((each, index) => !isFrequency(each, index));
    const ranges = new Map(rangesBetween(ends).map((range) => [`${range.from}..${range.to}`, range]));
    const counts = new Map(ranges.size > 0 ? [] : buckets.map(({ value, count }) => [value, count]));
    const open = [...new Set([...ranges.keys(), ...this.#choices.keys()])].filter((value) => !counts.has(value));
    const conditionOf = (value: string): Condition =>
      this.#choices.get(value) ?? valueCondition(this.#key as string, value, this.context.schema);
    const counted =
      open.length > 0 ? await aggregate(open.map((value) => ({ where: all([this.#where, conditionOf(value)]) }))) : [];
    for (const [index, value] of open.entries()) counts.set(value, counted[index]?.[0]?.count ?? 0);
    const values = [...counts]
      .map(([value, count]) => ({ value, count, selected: this.#choices.has(value), ...ranges.get(value) }))
      .filter(({ count, selected }) => count > 0 || selected);
    return ranges.size > 0 ? values : values.sort(byCount);
  }

  /** What is counted, each with the part of the hits in which it is. */
  #fields(): [AggregationField, Condition][] {
    const { under, readable } = this.context;
    if (this.#key !== undefined) return [[{ name: 'values', key: fieldKey(this.#key) }, all([])]];
    if (this.name !== 'tree') return [[{ name: this.name === 'type' ? 'type' : 'associations' }, all([])]];
    if (under || !readable) return [[{ name: 'levels', key: (under?.depth ?? 0) + 1 }, all([])]];
    return [...new Set(readable.map(({ depth }) => depth))].map((key) => [
      { name: 'levels', key },
      within(readable.flatMap(({ depth, folder }) => (depth === key ? folder.id : []))),
    ]);
  }

  #mayBeMeasured(key: string): boolean {
    return rulesOf(this.context.schema)
      .declaredTypes(key)
      .every((type) => type === 'number' || type === 'date' || type === 'json');
  }
}

function byCount(a: Bucket, b: Bucket): number {
  return b.count - a.count || byCodeUnit(a.value, b.value);
}

/** None unless the values are all numbers or all dates, which they are when the lowest and highest rank are. */
function rangesBetween(ends: Counted): Range[] {
  const [lowest, highest] = ends.map(([bucket]) => bucket && amountOf(bucket.value));
  return lowest && highest?.measure === lowest.measure ? rangesOf(lowest.measure, lowest.amount, highest.amount) : [];
}
