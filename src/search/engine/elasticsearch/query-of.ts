import type { estypes } from '@elastic/elasticsearch';
import type { TextField } from '../../document/document.ts';
import type { Condition, KeyField, WordTest } from '../condition.ts';

export type Query = estypes.QueryDslQueryContainer;

/** Below the default of `index.max_terms_count`. */
const MAX_TERMS = 60_000;

const RENAMED: Partial<Record<KeyField, string>> = {
  id: '_id',
  kind: 'search.kind',
  keys: 'search.keys',
  parentKey: 'search.parentKey',
};

export function queryOf(condition: Condition): Query {
  switch (condition.op) {
    case 'all':
      return condition.of.length === 0 ? { match_all: {} } : { bool: { filter: condition.of.map(queryOf) } };
    case 'any':
      return either(condition.of.map(queryOf));
    case 'not':
      return { bool: { must_not: queryOf(condition.of) } };
    case 'is':
      return among(RENAMED[condition.field] ?? condition.field, condition.values);
    case 'isRoot':
      return { bool: { must_not: { exists: { field: 'parentId' } } } };
    case 'keyStart':
      return { prefix: { 'search.keys': condition.text } };
    case 'words':
      return wordQuery(condition.field, condition.test);
    case 'value':
      return among(`search.values.${condition.key}`, condition.values);
    case 'rank':
      return { range: { [`search.ranks.${condition.key}`]: { gte: condition.gte, lt: condition.lt } } };
    case 'analyzed':
      return { match: { [`mapped.${condition.key}`]: { query: condition.text, operator: 'and', lenient: true } } };
  }
}

/** Words hold no `*`, `?` or `\`, so they need no escaping in a pattern. */
function wordQuery(field: TextField, test: WordTest): Query {
  const words = `search.words.${field}`;
  switch (test.op) {
    case 'oneOf':
      return among(words, test.terms);
    case 'prefix':
      return { prefix: { [words]: test.text } };
    case 'phrase': {
      const query = test.terms.join(' ');
      if (!test.isOpen) return { match_phrase: { [words]: query } };
      return { match_phrase_prefix: { [words]: { query, max_expansions: MAX_TERMS } } };
    }
    case 'infix':
      return { wildcard: { [words]: `*${test.text}*` } };
  }
}

function among(field: string, values: readonly string[]): Query {
  if (values.length === 1) return { term: { [field]: values[0] } };
  const queries: Query[] = [];
  for (let start = 0; start < values.length; start += MAX_TERMS) {
    queries.push({ terms: { [field]: values.slice(start, start + MAX_TERMS) } });
  }
  return either(queries);
}

function either(queries: Query[]): Query {
  return queries.length > 1 ? { bool: { should: queries } } : (queries[0] ?? { match_none: {} });
}
