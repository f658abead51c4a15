import { visibilityOf } from '../actions/schedule.tsx';
import type { Folder, Schema } from '../data/api.ts';
import { declaredFields, storedValue } from '../form/fields.ts';
import { createSaved } from '../state/store.ts';
import { ago, fileSize, plainText } from '../ui/format.ts';

export interface Column {
  /** The column's name as search sorts by it. */
  id: string;
  label: string;
  isSortable: boolean;
  text(node: Folder): string;
}

/** The ids of the columns that the table shows beside the title. */
export const chosenColumns = createSaved('columns', 'type file.size updatedAt');

export function columnsOf(schema: Schema): Column[] {
  const properties = declaredFields(schema, ({ type }) => type !== 'json' && type !== 'reference').map(
    ({ field, label, rule }) => ({
      id: field,
      label,
      isSortable: ['keyword', 'number', 'date', 'boolean'].includes(rule.type),
      text: (node: Folder) => plainText(storedValue(node, field)).slice(0, 200),
    }),
  );
  return [
    { id: 'type', label: 'Type', isSortable: false, text: (node) => typeName(schema, node) },
    { id: 'file.size', label: 'Size', isSortable: true, text: ({ file }) => (file ? fileSize(file.size) : '') },
    { id: 'updatedAt', label: 'Changed', isSortable: true, text: ({ updatedAt }) => ago(updatedAt) },
    { id: 'externalId', label: 'External id', isSortable: false, text: ({ externalId }) => externalId ?? '' },
    { id: 'live', label: 'Visibility', isSortable: false, text: visibilityOf },
    ...properties,
  ];
}

export function typeName({ nodeTypes }: Schema, { type, file, title }: Folder): string {
  if (!file || type !== 'File') return nodeTypes[type]?.label ?? type;
  return /\.(\w{1,5})$/.exec(title)?.[1]?.toUpperCase() ?? 'File';
}
