import type { Parameter } from '../../../sqlite/connection.ts';
import type { FolderDocument, TextField } from '../../document/document.ts';

/** Lists and objects are stored as JSON. */
const VALUE_OF = {
  id: (document) => document.id,
  kind: ({ search }) => search.kind,
  type: (document) => document.type,
  depth: (document) => document.depth,
  ancestorIds: (document) => JSON.stringify(document.ancestorIds),
  folderIds: (document) => JSON.stringify(document.folderIds ?? []),
  underIds: (document) => JSON.stringify(document.underIds ?? []),
  branches: ({ search }) => jsonOf(search.branches),
  parentId: (document) => document.parentId ?? '',
  fallback: (document) => String(document.fallback),
  updatedAt: (document) => Date.parse(document.updatedAt),
  order: ({ search }) => search.order,
  sortKey: ({ search }) => search.sortKey,
  externalId: (document) => document.externalId ?? '',
  keys: ({ search }) => `\n${search.keys.join('\n')}\n`,
  parentKey: ({ search }) => search.parentKey ?? '',
  associations: (document) => jsonOf(document.associations),
  values: ({ search }) => jsonOf(search.values),
  ranks: ({ search }) => jsonOf(search.ranks),
} satisfies Record<string, (document: FolderDocument) => Parameter>;

export const COLUMNS = Object.keys(VALUE_OF);

const GETTERS = Object.values(VALUE_OF);

/** In the order of `COLUMNS` and then of `fields`. Every term has a space on both sides, and `|` parts two texts. */
export function rowOf(document: FolderDocument, fields: readonly TextField[]): Parameter[] {
  const { words } = document.search;
  const row: Parameter[] = GETTERS.map((get) => get(document));
  for (const field of fields) row.push(words[field] ? ` ${words[field]} ` : '');
  return row;
}

/** The words, and a tag for each value that a filter can ask for. */
export function termsOf(document: FolderDocument): string {
  const { words, keys, values = {} } = document.search;
  const terms = [...Object.values(words), ...keys.map((key) => tagOf('keys', key))];
  if (document.externalId) terms.push(tagOf('externalId', document.externalId));
  terms.push(tagOf('id', document.id), tagOf('type', document.type), tagOf('parentId', document.parentId ?? ''));
  terms.push(tagOf('kind', document.search.kind));
  for (const field of ID_LISTS) for (const id of document[field] ?? []) terms.push(tagOf(field, id));
  for (const ref of document.associations ?? []) terms.push(tagOf('associations', ref));
  for (const [key, list] of Object.entries(values)) for (const value of list) terms.push(tagOf(`values.${key}`, value));
  return terms.join(' ');
}

export const ID_LISTS = ['ancestorIds', 'folderIds', 'underIds'] as const;

export const TAGGED_FIELDS = [...ID_LISTS, 'id', 'kind', 'type', 'parentId', 'associations', 'keys', 'externalId'];

/** A short term that is no word. Two values may share one, since the rows decide; two kinds do not. */
export function tagOf(field: string, value: string): string {
  if (field === 'kind') return `§§${value}`;
  const text = field + value;
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `§${(hash >>> 0).toString(36)}`;
}

function jsonOf(value: object | undefined): string | null {
  return value === undefined ? null : JSON.stringify(value);
}
