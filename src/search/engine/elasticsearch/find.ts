import type { Client, estypes } from '@elastic/elasticsearch';
import { branchOf } from '../../document/document.ts';
import { isAlways } from '../condition.ts';
import type {
  Aggregation,
  AggregationField,
  Bucket,
  Clause,
  CountRequest,
  FindRequest,
  Found,
  FoundHit,
  Names,
  Ordering,
  SortValues,
} from '../searcher.ts';
import { failureOf } from './client.ts';
import { documentsAlias } from './index-names.ts';
import { type Query, queryOf } from './query-of.ts';

interface Aggregate {
  doc_count?: number;
  buckets?: { key: string; doc_count: number }[];
  values?: Aggregate;
}

export async function find(client: Client, prefix: string, request: FindRequest): Promise<Found> {
  const query = searchOf(request);
  const answer = await ask(client, prefix, request, query);
  return {
    total: (answer.hits.total as estypes.SearchTotalHits).value,
    hits: answer.hits.hits.map((hit) => hitOf(hit, request)),
    aggregations: request.aggregations.map((_, index) => bucketsOf(answer.aggregations?.[`aggregation${index}`] ?? {})),
    query,
  };
}

/** One `filters` aggregation, which Elasticsearch answers from the term statistics where it can. */
export async function count(client: Client, prefix: string, request: CountRequest): Promise<number[]> {
  const aggs = { counts: { filters: { filters: request.conditions.map(queryOf) } } };
  const query = { query: queryOf(request.scope), aggs, size: 0, track_total_hits: false };
  const answer = await ask(client, prefix, request, query);
  return answer.aggregations?.counts?.buckets?.map(({ doc_count }) => doc_count) ?? [];
}

function ask(
  client: Client,
  prefix: string,
  { generation, point }: Pick<FindRequest, 'generation' | 'point'>,
  query: estypes.SearchRequest,
): Promise<estypes.SearchResponse<Names, Record<string, Aggregate>>> {
  const index = documentsAlias(prefix, generation, point);
  return client
    .search<Names, Record<string, Aggregate>>({ index, allow_partial_search_results: false, ...query })
    .catch((error) => Promise.reject(failureOf(error, generation)));
}

function searchOf({
  scope,
  filter,
  clauses,
  aggregations,
  order,
  after,
  limit,
  explain,
  minScore,
  withNames,
}: FindRequest): estypes.SearchRequest {
  const scorers = (required: boolean): Query[] =>
    clauses.flatMap((each, index) => (each.required === required ? scorerOf(each, explain ? index : undefined) : []));
  return {
    query: {
      bool: {
        filter: queryOf(scope),
        must: scorers(true),
        should: scorers(false),
        minimum_should_match: minScore && 1,
      },
    },
    min_score: minScore,
    post_filter: isAlways(filter) ? undefined : queryOf(filter),
    aggs: Object.fromEntries(
      aggregations.map((aggregation, index) => [`aggregation${index}`, aggregationOf(aggregation)]),
    ),
    sort: order.map(sortOf),
    search_after: after && [...after],
    size: limit,
    track_total_hits: true,
    track_scores: clauses.length > 0 && !order.some(({ by }) => by === 'score'),
    // A hit's id is its last sort value, so no stored field has to be unpacked.
    ...(withNames ? { _source: ['title', 'titlePath', 'aliases'] } : { stored_fields: '_none_', _source: false }),
  };
}

function scorerOf({ options }: Clause, name: number | undefined): Query {
  const queries = options.map(({ condition, boost }, index) => ({
    constant_score: {
      filter: queryOf(condition),
      boost,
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
    field: fieldNameOf(field),
    // An id has no character that means something in a pattern.
    include: field.name === 'branches' ? branchOf(field.parentId, '.*') : undefined,
    size: limit,
    // With several shards, counts are exact as long as each shard reports all its values.
    shard_size: order === 'count' ? 20_000 : undefined,
    order: order === 'count' ? undefined : { _key: order === 'lowest' ? 'asc' : 'desc' },
    // Deep levels have about as many values as the index has documents; numbering them after each write is slow.
    execution_hint: field.name === 'levels' && field.key > 2 ? 'map' : undefined,
  };
  return isAlways(where) ? { terms } : { filter: queryOf(where), aggs: { values: { terms } } };
}

function fieldNameOf(field: AggregationField): string {
  if ('key' in field) return `search.${field.name}.${field.key}`;
  return field.name === 'kind' || field.name === 'branches' ? `search.${field.name}` : field.name;
}

function bucketsOf({ doc_count = 0, buckets, values }: Aggregate): Bucket[] {
  const listed = buckets ?? values?.buckets;
  return listed?.map(({ key, doc_count }) => ({ value: key, count: doc_count })) ?? [{ value: '', count: doc_count }];
}

function hitOf(hit: estypes.SearchHit<Names>, { clauses, order, explain }: FindRequest): FoundHit {
  const sortValues = hit.sort as SortValues;
  const names = (hit.matched_queries ?? []) as string[];
  return {
    id: sortValues.at(-1) as string,
    score: (sortValues[order.findIndex(({ by }) => by === 'score')] as number | undefined) ?? hit._score ?? 0,
    sortValues,
    names: hit._source,
    options: explain
      ? clauses.map(({ options }, name) => options.findIndex((_, index) => names.includes(`${name}.${index}`)))
      : undefined,
  };
}
