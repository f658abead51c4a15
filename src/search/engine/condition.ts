import type { TextField } from '../document/document.ts';

/** Fields that are compared as a whole. */
export type KeyField =
  | 'id'
  | 'kind'
  | 'parentId'
  | 'ancestorIds'
  | 'folderIds'
  | 'underIds'
  | 'type'
  | 'associations'
  | 'externalId'
  | 'fallback'
  | 'keys'
  | 'parentKey';

/** A test of the terms of one text field. */
export type WordTest =
  | { readonly op: 'oneOf'; readonly terms: readonly string[] }
  | { readonly op: 'prefix'; readonly text: string }
  /** Two terms or more, one after the other. When it is open, the last is the start of a term. */
  | { readonly op: 'phrase'; readonly terms: readonly string[]; readonly isOpen: boolean }
  /** A term that has `text` anywhere. It is slow, and stands in for a vocabulary that is full. */
  | { readonly op: 'infix'; readonly text: string };

/** What a document does or does not fulfil. It means the same on every engine. */
export type Condition =
  | { readonly op: 'all' | 'any'; readonly of: readonly Condition[] }
  | { readonly op: 'not'; readonly of: Condition }
  | { readonly op: 'is'; readonly field: KeyField; readonly values: readonly string[] }
  | { readonly op: 'isRoot' }
  | { readonly op: 'keyStart'; readonly text: string }
  | { readonly op: 'words'; readonly field: TextField; readonly test: WordTest }
  /** `key` is a `fieldKey`. */
  | { readonly op: 'value'; readonly key: string; readonly values: readonly string[] }
  | { readonly op: 'rank'; readonly key: string; readonly gte: string; readonly lt: string }
  /** By the analyzer of a property's own mapping. Never true on an engine that has none. */
  | { readonly op: 'analyzed'; readonly key: string; readonly text: string };

/** True without conditions. */
export function all(conditions: readonly Condition[]): Condition {
  return joined('all', conditions);
}

/** False without conditions. */
export function any(conditions: readonly Condition[]): Condition {
  return joined('any', conditions);
}

export function not(condition: Condition): Condition {
  return { op: 'not', of: condition };
}

export function is(field: KeyField, values: readonly string[]): Condition {
  return { op: 'is', field, values };
}

export function hasValue(key: string, values: readonly string[]): Condition {
  return values.length > 0 ? { op: 'value', key, values } : any([]);
}

/** These folders and all below them. */
export function within(ids: readonly string[]): Condition {
  return any([is('id', ids), is('ancestorIds', ids)]);
}

/** A field passes one of the tests. Lists of terms become one test, since an engine limits their number. */
export function hasWords(field: TextField, tests: readonly WordTest[]): Condition {
  const terms = [...new Set(tests.flatMap((test) => (test.op === 'oneOf' ? test.terms : [])))];
  const others = tests.filter(({ op }) => op !== 'oneOf');
  const merged: WordTest[] = terms.length > 0 ? [{ op: 'oneOf', terms }, ...others] : others;
  return any(merged.map((test) => ({ op: 'words', field, test })));
}

/** The number of look-ups that a condition takes, which Lucene calls clauses. */
export function leafCount(condition: Condition): number {
  if (condition.op === 'all' || condition.op === 'any')
    return condition.of.reduce((sum, part) => sum + leafCount(part), 0);
  return condition.op === 'not' ? leafCount(condition.of) : 1;
}

export function isAlways(condition: Condition): boolean {
  return condition.op === 'all' && condition.of.length === 0;
}

/** Whether a condition is false for every document, by its form alone. */
export function isNever(condition: Condition): boolean {
  if (condition.op === 'any') return condition.of.every(isNever);
  return condition.op === 'all' ? condition.of.some(isNever) : condition.op === 'is' && condition.values.length === 0;
}

function joined(op: 'all' | 'any', conditions: readonly Condition[]): Condition {
  const of = conditions.flatMap((condition) => (condition.op === op ? condition.of : [condition]));
  return of.length === 1 ? (of[0] as Condition) : { op, of };
}
