import { all, any } from '../condition.ts';
import type {
  Aggregation,
  AggregationField,
  Bucket,
  Clause,
  FindRequest,
  Found,
  FoundHit,
  Ordering,
} from '../searcher.ts';
import { candidates } from './candidates.ts';
import type { IndexFile } from './index-file.ts';
import { Statement } from './statement.ts';
import { Vocabulary } from './vocabulary.ts';

/** One statement: FTS5 finds the candidates, their rows decide, and the total, the page and the tallies share them. */
export function find(file: IndexFile, request: FindRequest): Found {
  const { rows, terms, vocabulary: words, textFields } = file.tables(request.point);
  const vocabulary = new Vocabulary(file.connection, words);
  const statement = new Statement(textFields, vocabulary);
  const required = request.criteria.filter((criterion) => criterion.required);
  const matching = all([request.scope, ...required.map(({ options }) => any(options.map((o) => o.condition)))]);
  const match = candidates(matching, vocabulary);
  const where = statement.sql(matching);
  const matches =
    match === undefined
      ? `matches AS NOT MATERIALIZED (SELECT * FROM ${rows} r WHERE ${where})`
      : `numbers AS MATERIALIZED (
           SELECT number FROM ${terms}(${statement.bind(match)}) t CROSS JOIN ${rows} r ON number = t.rowid WHERE ${where}),
         matches AS NOT MATERIALIZED (SELECT r.* FROM numbers CROSS JOIN ${rows} r USING (number))`;
  const filter = statement.sql(request.filter);
  const total = filter === '(1)' && match ? 'numbers' : `matches r WHERE ${filter}`;
  const parts = [
    `SELECT count(*) FROM ${total}`,
    pageSql(statement, request, filter),
    ...request.tallies.map((tally) => tallySql(statement, tally)),
  ];
  // One row for each part, since a function takes only so many arguments.
  const selects = parts.map((part) => `SELECT (${part}) AS json`).join(' UNION ALL ');
  const sql = `WITH ${matches} SELECT json FROM (${selects})`.replace(/\s+/g, ' ');
  const { parameters } = statement;
  const [count, hits, ...tallies] = file.connection.list<unknown>(sql, ...parameters);
  return {
    total: count as number,
    hits: hits as FoundHit[],
    tallies: tallies as Bucket[][],
    query: { sql, parameters },
  };
}

function pageSql(
  statement: Statement,
  { criteria, order, after, limit, explain }: FindRequest,
  filter: string,
): string {
  const choice = ({ options }: Clause, gives: (index: number) => number, otherwise: number): string => {
    const cases = options.map(({ condition }, index) => `WHEN ${statement.sql(condition)} THEN ${gives(index)}`);
    return `CASE ${cases.join(' ')} ELSE ${otherwise} END`;
  };
  const score = criteria.map((each) => choice(each, (index) => each.options[index]?.points ?? 0, 0)).join(' + ') || '0';
  const options = explain ? criteria.map((each) => choice(each, (index) => index, -1)).join(" || ',' || ") : '';
  const keys = order.map(({ by }, index) => (by === 'score' ? 'score' : `key${index}`));
  const columns = order.flatMap((ordering, index) =>
    ordering.by === 'score' ? [] : [`${keySql(statement, ordering)} AS key${index}`],
  );
  const isPast = order.reduceRight(
    (later, { descending }, index) => {
      if (!after) return later;
      const [key, value] = [keys[index], statement.bind(after[index] ?? null)];
      return `(${key} ${descending ? '<' : '>'} ${value} OR (${key} = ${value} AND ${later}))`;
    },
    after ? '0' : '1',
  );
  const orderBy = order.map(({ descending }, index) => `${keys[index]} ${descending ? 'DESC' : 'ASC'}`);
  return `
    SELECT json_group_array(json_object(
      'id', id, 'score', score, 'place', json_array(${keys}), 'options', json('[' || options || ']')))
    FROM (
      SELECT * FROM (
        SELECT id, ${score} AS score, ${options || "''"} AS options, ${columns} FROM matches r WHERE ${filter})
      WHERE ${isPast} ORDER BY ${orderBy} LIMIT ${statement.bind(limit)})`;
}

function keySql(statement: Statement, ordering: Ordering): string {
  if (ordering.by !== 'rank') return `r."${ordering.by}"`;
  const first = `SELECT ${ordering.descending ? 'max' : 'min'}(value) FROM ${statement.each('ranks', ordering.key)}`;
  return `coalesce((${first}), ${statement.bind(ordering.missing)})`;
}

function tallySql(statement: Statement, { where, by }: Aggregation): string {
  const select = "SELECT json_group_array(json_object('value', bucket, 'count', count)) FROM";
  if (!by) return `${select} (SELECT '' AS bucket, count(*) AS count FROM matches r WHERE ${statement.sql(where)})`;
  const [value, join = ''] = valueSql(statement, by.field);
  const orderBy = { count: 'count DESC, bucket', lowest: 'bucket', highest: 'bucket DESC' }[by.order];
  return `${select} (
    SELECT ${value} AS bucket, count(*) AS count FROM matches r ${join} WHERE ${statement.sql(where)}
    GROUP BY bucket HAVING bucket IS NOT NULL ORDER BY ${orderBy} LIMIT ${statement.bind(by.limit)})`;
}

function valueSql(statement: Statement, field: AggregationField): [value: string, join?: string] {
  switch (field.name) {
    case 'type':
      return ['r.type'];
    case 'associations':
      return ['item.value', 'CROSS JOIN json_each(r.associations) item'];
    case 'levels':
      return [`CASE r.depth WHEN ${field.key} THEN r.id ELSE r.ancestorIds ->> ${field.key - 1} END`];
    default:
      return ['item.value', `CROSS JOIN ${statement.each(field.name, field.key)} item`];
  }
}
