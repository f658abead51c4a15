import { all, type Condition, is, within } from '../engine/condition.ts';
import type { Aggregation, AggregationField } from '../engine/searcher.ts';
import type { FacetValue } from '../responses.ts';
import { byCount, type Counted, type FacetContext } from './facets.ts';
import { narrowing } from './filters.ts';

/** The values asked of each count where several are added up, or some are left out afterwards. */
const MANY = 10_000;

/** Counts the hits in each child of `under`; without it in each root, or each top of what the caller may read. */
export class TreeFacet {
  readonly name = 'tree';
  readonly aggregations: readonly Aggregation[];
  /** For each aggregation without a field, the folder whose items it counts. */
  readonly #singled: readonly string[];
  readonly #tops: ReadonlySet<string> | undefined;

  constructor(private readonly context: FacetContext) {
    const { under, readable, places, filters, absentIds } = context;
    const tops = under ? undefined : readable?.filter(({ folder }) => !folder.kind);
    const fields: [AggregationField, Condition][] = [];
    for (const key of places.hasFolders ? new Set(tops?.map(({ depth }) => depth) ?? [(under?.depth ?? 0) + 1]) : []) {
      const ids = tops?.flatMap(({ depth, folder }) => (depth === key ? folder.id : []));
      fields.push([
        { name: 'levels', key },
        all([...(ids ? [within(ids)] : []), ...(places.hasItems ? [is('kind', ['folder'])] : [])]),
      ]);
    }
    const parentIds = places.hasItems
      ? [...new Set(tops?.map(({ folder }) => folder.parentId) ?? [under?.folder.id ?? null])]
      : [];
    for (const parentId of parentIds) fields.push([{ name: 'branches', parentId }, all([])]);

    const where = narrowing(filters);
    const limit = places.hasItems && (fields.length > 1 || tops || absentIds.length > 0) ? MANY : context.limit;
    this.#tops = tops && new Set(tops.map(({ folder }) => folder.id));
    this.#singled = parentIds.flatMap((id) => places.partlyHiddenChildren(id));
    this.aggregations = [
      ...this.#singled.map((id) => ({ where: all([where, places.itemsUnder(id)]) })),
      ...fields.map(
        ([field, part]): Aggregation => ({ where: all([where, part]), by: { field, order: 'count', limit } }),
      ),
    ];
  }

  async values(found: Counted): Promise<FacetValue[]> {
    const { places, absentIds, limit } = this.context;
    const counts = new Map<string, number>();
    for (const [at, buckets] of found.entries()) {
      const isBranches = this.aggregations[at]?.by?.field.name === 'branches';
      for (const { value, count } of buckets) {
        const id = this.#singled[at] ?? value.slice(value.indexOf('/') + 1);
        if (!isBranches || !places.isPartlyHidden(id)) counts.set(id, (counts.get(id) ?? 0) + count);
      }
    }
    for (const id of absentIds) counts.delete(id);
    return [...counts]
      .filter(([id, count]) => count > 0 && (this.#tops?.has(id) ?? true))
      .map(([value, count]) => ({ value, count, selected: false }))
      .sort(byCount)
      .slice(0, limit);
  }
}
