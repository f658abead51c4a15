import { branchOf } from '../../document/document.ts';
import { all, any, type Condition } from '../condition.ts';
import type {
  Aggregation,
  AggregationField,
  Bucket,
  Clause,
  CountRequest,
  FindRequest,
  Found,
  FoundHit,
  Ordering,
} from '../searcher.ts';
import { candidates } from './candidates.ts';
import type { IndexFile, Tables } from './index-file.ts';
import { Statement } from './statement.ts';

/** One statement: FTS5 finds the candidates, their rows decide, and the total, the page and the aggregations share them. */
export function find(file: IndexFile, request: FindRequest): Found {
  const tables = file.tables(request.point);
  const statement = new Statement(tables);
  const { scope, clauses, minScore } = request;
  const optionsOf = ({ options }: Clause): Condition => any(options.map(({ condition }) => condition));
  const matching = all([scope, ...clauses.filter(({ required }) => required).map(optionsOf)]);
  const match = candidates(minScore ? all([matching, any(clauses.map(optionsOf))]) : matching);
  const where = statement.sql(matching) + (minScore ? ` AND ${scoreSql(statement, clauses)} >= ${minScore}` : '');
  const isNarrowed = match !== undefined || minScore !== undefined;
  const matches = isNarrowed
    ? `numbers AS MATERIALIZED (SELECT number FROM ${rowsSql(statement, tables, match)} WHERE ${where}),
       matches AS NOT MATERIALIZED (SELECT r.* FROM numbers CROSS JOIN ${tables.rows} r USING (number))`
    : `matches AS NOT MATERIALIZED (SELECT * FROM ${tables.rows} r WHERE ${where})`;
  const filter = statement.sql(request.filter);
  const total = filter === '(1)' && isNarrowed ? 'numbers' : `matches r WHERE ${filter}`;
  const parts = [
    `SELECT count(*) FROM ${total}`,
    pageSql(statement, tables, request, filter),
    ...request.aggregations.map((aggregation) => aggregationSql(statement, aggregation)),
  ];
  // One row for each part, since a function takes only so many arguments.
  const selects = parts.map((part) => `SELECT (${part}) AS json`).join(' UNION ALL ');
  const sql = `WITH ${matches} SELECT json FROM (${selects})`.replace(/\s+/g, ' ');
  const { parameters } = statement;
  const [count, hits, ...aggregations] = file.connection.list<unknown>(sql, ...parameters);
  return {
    total: count as number,
    hits: hits as FoundHit[],
    aggregations: aggregations as Bucket[][],
    query: { sql, parameters },
  };
}

export function count(file: IndexFile, { point, scope, conditions }: CountRequest): number[] {
  const tables = file.tables(point);
  return conditions.map((condition) => {
    const wanted = all([scope, condition]);
    const statement = new Statement(tables);
    // The tag of a kind is exact, so no row has to be read.
    const from =
      wanted.op === 'is' && wanted.field === 'kind'
        ? `${tables.terms}(${statement.bind(candidates(wanted) as string)})`
        : `${rowsSql(statement, tables, candidates(wanted))} WHERE ${statement.sql(wanted)}`;
    return file.connection.value<number>(`SELECT count(*) AS value FROM ${from}`, ...statement.parameters) ?? 0;
  });
}

/** The rows that an FTS5 query finds, or all of them, as `r`. */
function rowsSql(statement: Statement, { rows, terms }: Tables, match: string | undefined): string {
  return match === undefined
    ? `${rows} r`
    : `${terms}(${statement.bind(match)}) t CROSS JOIN ${rows} r ON number = t.rowid`;
}

/** For a clause, what its best option that holds `gives`. */
function choiceSql(
  statement: Statement,
  { options }: Clause,
  gives: (index: number) => number,
  otherwise: number,
): string {
  const cases = options.map(({ condition }, index) => `WHEN ${statement.sql(condition)} THEN ${gives(index)}`);
  return `CASE ${cases.join(' ')} ELSE ${otherwise} END`;
}

function scoreSql(statement: Statement, clauses: readonly Clause[]): string {
  return `(${clauses.map((each) => choiceSql(statement, each, (index) => each.options[index]?.boost ?? 0, 0)).join(' + ') || 0})`;
}

function pageSql(
  statement: Statement,
  { entries }: Tables,
  { clauses, order, after, limit, explain, withNames }: FindRequest,
  filter: string,
): string {
  const score = scoreSql(statement, clauses);
  const options = explain
    ? clauses.map((each) => choiceSql(statement, each, (index) => index, -1)).join(" || ',' || ")
    : '';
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
  const names = `'names', json((SELECT json_object('title', document ->> 'title', 'titlePath', document ->> 'titlePath',
    'aliases', json(coalesce(document -> 'aliases', '[]'))) FROM ${entries} e WHERE e.id = page.id)),`;
  return `
    SELECT json_group_array(json_object(
      'id', id, 'score', score, ${withNames ? names : ''} 'sortValues', json_array(${keys}), 'options', json('[' || options || ']')))
    FROM (
      SELECT * FROM (
        SELECT id, ${score} AS score, ${options || "''"} AS options, ${columns} FROM matches r WHERE ${filter})
      WHERE ${isPast} ORDER BY ${orderBy} LIMIT ${statement.bind(limit)}) page`;
}

function keySql(statement: Statement, ordering: Ordering): string {
  if (ordering.by !== 'rank') return `r."${ordering.by}"`;
  const first = `SELECT ${ordering.descending ? 'max' : 'min'}(value) FROM ${statement.each('ranks', ordering.key)}`;
  return `coalesce((${first}), ${statement.bind(ordering.missing)})`;
}

function aggregationSql(statement: Statement, { where, by }: Aggregation): string {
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
    case 'kind':
    case 'type':
      return [`r.${field.name}`];
    case 'branches': {
      const start = statement.bind(branchOf(field.parentId, ''));
      return ['item.value', `JOIN json_each(r.branches) item ON instr(item.value, ${start}) = 1`];
    }
    case 'associations':
      return ['item.value', 'CROSS JOIN json_each(r.associations) item'];
    case 'levels':
      return [`CASE r.depth WHEN ${field.key} THEN r.id ELSE r.ancestorIds ->> ${field.key - 1} END`];
    default:
      return ['item.value', `CROSS JOIN ${statement.each(field.name, field.key)} item`];
  }
}
