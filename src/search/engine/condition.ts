import type { TextField } from '../document/document.ts';

/** Fields that are compared as a whole. */
export type KeyField =
  'id' | 'parentId' | 'ancestorIds' | 'type' | 'associations' | 'fallback' | 'exact' | 'keys' | 'parentKey';

/** A test of the words of one text. */
export type WordTest =
  /** These words, one after the other. */
  | { readonly op: 'phrase'; readonly words: readonly string[] }
  /** A word that is this stem, or has it. */
  | { readonly op: 'stem'; readonly text: string }
  /** A word that has `text` at this place, and at least `rest` more letters. */
  | { readonly op: 'part'; readonly text: string; readonly place: 'start' | 'end' | 'anywhere'; readonly rest: number }
  /** A word within so many edits of `text`. A swap of two neighbours is one edit. */
  | { readonly op: 'typo'; readonly text: string; readonly edits: number };

/** What a document does or does not fulfil. It means the same on every engine. */
export type Condition =
  | { readonly op: 'all' | 'any'; readonly of: readonly Condition[] }
  | { readonly op: 'not'; readonly of: Condition }
  | { readonly op: 'is'; readonly field: KeyField; readonly values: readonly string[] }
  | { readonly op: 'isRoot' }
  | { readonly op: 'titleStart'; readonly text: string }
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

/** These folders and all below them. */
export function within(ids: readonly string[]): Condition {
  return any([is('id', ids), is('ancestorIds', ids)]);
}

export function isAlways(condition: Condition): boolean {
  return condition.op === 'all' && condition.of.length === 0;
}

function joined(op: 'all' | 'any', conditions: readonly Condition[]): Condition {
  const of = conditions.flatMap((condition) => (condition.op === op ? condition.of : [condition]));
  return of.length === 1 ? (of[0] as Condition) : { op, of };
}
