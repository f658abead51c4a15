import type { Condition, WordTest } from '../condition.ts';
import { quoted } from './bodies.ts';
import { TAGGED_FIELDS, tagOf } from './row.ts';

/** Beyond this many alternatives, looking at the rows is quicker. */
const MAX_TERMS = 2000;

const NO_DOCUMENT = '"§"';

/**
 * An FTS5 query that finds at least the documents that fulfil `condition`, or `undefined` when that takes all of them.
 * FTS5 knows neither fields nor positions here; the rows decide about those.
 */
export function candidates(condition: Condition): string | undefined {
  switch (condition.op) {
    case 'all':
      return allOf(condition.of.flatMap((part) => candidates(part) ?? []));
    case 'any':
      return anyOf(condition.of.map((part) => candidates(part)));
    case 'is':
      return TAGGED_FIELDS.includes(condition.field) ? tags(condition.field, condition.values) : undefined;
    case 'value':
      return tags(`values.${condition.key}`, condition.values);
    case 'words':
      return wordCandidates(condition.test);
    case 'analyzed':
      return NO_DOCUMENT;
    default:
      return undefined;
  }
}

function wordCandidates(test: WordTest): string | undefined {
  switch (test.op) {
    case 'oneOf':
      return anyOf(test.terms.map(quoted));
    case 'prefix':
      return `${quoted(test.text)}*`;
    case 'phrase':
      return allOf((test.isOpen ? test.terms.slice(0, -1) : test.terms).map(quoted));
    case 'infix':
      return undefined;
  }
}

function tags(field: string, values: readonly string[]): string | undefined {
  return anyOf(values.map((value) => quoted(tagOf(field, value))));
}

function allOf(parts: readonly string[]): string | undefined {
  return parts.length === 0 ? undefined : `(${[...new Set(parts)].join(' AND ')})`;
}

function anyOf(parts: readonly (string | undefined)[]): string | undefined {
  if (parts.includes(undefined) || parts.length > MAX_TERMS) return undefined;
  return parts.length === 0 ? NO_DOCUMENT : `(${[...new Set(parts)].join(' OR ')})`;
}
