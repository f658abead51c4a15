import type { Client, estypes } from '@elastic/elasticsearch';
import { isAlways } from '../condition.ts';
import { IndexMissing } from '../indices.ts';
import type { Aggregation, Bucket, Clause, FindRequest, Found, FoundHit, Ordering, SortValues } from '../searcher.ts';
import { typeOf, unavailable } from './client.ts';
import { documentsAlias } from './index-names.ts';
import { type Query, queryOf } from './query-of.ts';

interface Aggregate {
  doc_count?: number;
  buckets?: { key: string; doc_count: number }[];
  values?: Aggregate;
}

export async function find(client: Client, prefix: string, request: FindRequest): Promise<Found> {
  const query = searchOf(request);
  const index = documentsAlias(prefix, request.generation, request.point);
  const answer = await client
    .search<unknown, Record<string, Aggregate>>({ index, allow_partial_search_results: false, ...query })
    .catch((error) => {
      throw typeOf(error) === 'index_not_found_exception' ? new IndexMissing(request.generation) : unavailable(error);
    });
  return {
    total: (answer.hits.total as estypes.SearchTotalHits).value,
    hits: answer.hits.hits.map((hit) => hitOf(hit, request)),
    tallies: request.tallies.map((_, index) => bucketsOf(answer.aggregations?.[`tally${index}`] ?? {})),
    query,
  };
}

function searchOf({
  scope,
  filter,
  criteria,
  tallies,
  order,
  after,
  limit,
  explain,
}: FindRequest): estypes.SearchRequest {
  const scorers = (required: boolean): Query[] =>
    criteria.flatMap((each, index) => (each.required === required ? scorerOf(each, explain ? index : undefined) : []));
  return {
    query: { bool: { filter: queryOf(scope), must: scorers(true), should: scorers(false) } },
    post_filter: isAlways(filter) ? undefined : queryOf(filter),
    aggs: Object.fromEntries(tallies.map((tally, index) => [`tally${index}`, aggregationOf(tally)])),
    sort: order.map(sortOf),
    search_after: after && [...after],
    size: limit,
    track_total_hits: true,
    track_scores: criteria.length > 0 && !order.some(({ by }) => by === 'score'),
    // A hit's id is its last sort value, so no stored field has to be unpacked.
    stored_fields: '_none_',
    _source: false,
  };
}

function scorerOf({ options }: Clause, name: number | undefined): Query {
  const queries = options.map(({ condition, points }, index) => ({
    constant_score: {
      filter: queryOf(condition),
      boost: points,
      _name: name === undefined ? name : `${name}.${index}`,
    },
  }));
  return { dis_max: { queries } };
}

function sortOf(ordering: Ordering): estypes.SortCombinations {
  const order = ordering.descending ? 'desc' : 'asc';
  if (ordering.by === 'rank')
    return { [`search.ranks.${ordering.key}`]: { order, missing: ordering.missing, unmapped_type: 'keyword' } };
  const names = { score: '_score', order: 'search.order', sortKey: 'search.sortKey', updatedAt: 'updatedAt', id: 'id' };
  return { [names[ordering.by]]: order };
}

function aggregationOf({ where, by }: Aggregation): estypes.AggregationsAggregationContainer {
  if (!by) return { filter: queryOf(where) };
  const { field, order, limit } = by;
  const terms: estypes.AggregationsTermsAggregation = {
    field: 'key' in field ? `search.${field.name}.${field.key}` : field.name,
    size: limit,
    // With several shards, counts are exact as long as each shard reports all its values.
    shard_size: order === 'count' ? 20_000 : undefined,
    order: order === 'count' ? undefined : { _key: order === 'lowest' ? 'asc' : 'desc' },
    // Deep levels have about as many values as the index has documents; numbering them after each write is slow.
    execution_hint: field.name === 'levels' && field.key > 2 ? 'map' : undefined,
  };
  return isAlways(where) ? { terms } : { filter: queryOf(where), aggs: { values: { terms } } };
}

function bucketsOf({ doc_count = 0, buckets, values }: Aggregate): Bucket[] {
  const listed = buckets ?? values?.buckets;
  return listed?.map(({ key, doc_count }) => ({ value: key, count: doc_count })) ?? [{ value: '', count: doc_count }];
}

function hitOf(hit: estypes.SearchHit, { criteria, order, explain }: FindRequest): FoundHit {
  const place = hit.sort as SortValues;
  const names = (hit.matched_queries ?? []) as string[];
  return {
    id: place.at(-1) as string,
    score: (place[order.findIndex(({ by }) => by === 'score')] as number | undefined) ?? hit._score ?? 0,
    place,
    options: explain
      ? criteria.map(({ options }, name) => options.findIndex((_, index) => names.includes(`${name}.${index}`)))
      : undefined,
  };
}
