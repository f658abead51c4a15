import { fieldsError } from '../../../common/parse.ts';
import type { Schema } from '../../../schema/schema.ts';
import type { ImportOptions } from '../../options.ts';
import type { Column } from '../columns/columns.ts';
import { compact } from '../columns/headers.ts';
import type { ImportContext } from '../staging/import-context.ts';

const PLACING_OPTIONS = ['parent', 'path', 'parentPath', 'levels', 'closeGaps'] as const;
const PLACING_ROLES: readonly Column['role'][] = ['parent', 'path', 'parentPath', 'level'];
/** Headers that name a record where none says "id" or "title", the best first. */
const HEADERS = {
  id: [
    'productid',
    'productidnoneditable',
    'articleid',
    'recordid',
    'handle',
    'urlhandle',
    'sku',
    'productcode',
    'artikelnummer',
    'articlenumber',
  ],
  title: ['producttitle', 'productname', 'articlename', 'posttitle', 'question'],
} as const;

/** Whether the rows become records. */
export function importsRecords({ schema, options }: Pick<ImportContext, 'schema' | 'options'>): boolean {
  return options.type !== undefined && schema.types.of(options.type).kind === 'record';
}

/** `--link` alone asks for records. They all have one home, so no column says where a row belongs. */
export function withRecordOptions(schema: Schema, given: ImportOptions): ImportOptions {
  const options =
    given.link === undefined ? given : { ...given, type: given.type ?? schema.types.defaultFor('record').name };
  const errors: { field: string; message: string }[] = [];
  const isOfRecords = importsRecords({ schema, options });
  if (options.partialPaths && options.link === undefined)
    errors.push({ field: 'partialPaths', message: 'name the column of categories with --link' });
  if (isOfRecords) {
    for (const field of PLACING_OPTIONS)
      if (options[field]) errors.push({ field, message: 'records are put into folders with --link' });
    if (options.layout && options.layout !== 'flat')
      errors.push({ field: 'layout', message: 'a table of records is flat' });
    if (options.prune && options.under === undefined)
      errors.push({ field: 'prune', message: 'name the home of the records with --under' });
  } else if (options.link !== undefined)
    errors.push({
      field: 'type',
      message: '--link takes a type of the kind record, or --ref for a table of assignments',
    });
  // In a tree, a row that is left out could change where the rows after it belong.
  else if (options.where !== undefined)
    errors.push({ field: 'where', message: 'picks rows of records or of assignments, not of folders' });
  if (errors.length > 0) throw fieldsError('invalid_request', errors);
  return isOfRecords ? { ...options, layout: 'flat' } : options;
}

/** In a table of records, what would place a folder is a property, and so is the id or the name of a category. */
export function recastForRecords(columns: readonly Column[], options: ImportOptions): void {
  for (const column of columns) {
    const isOfCategory =
      (column.role === 'id' || column.role === 'title') && /^(cat|folder|term|taxonomy)/.test(compact(column.name));
    if (isOfCategory || PLACING_ROLES.includes(column.role))
      Object.assign(column, { role: 'property', qualifier: undefined });
  }
  for (const role of ['id', 'title'] as const) {
    if (options[role] || columns.some((column) => column.role === role)) continue;
    const [column] = HEADERS[role].flatMap((header) =>
      columns.filter((each) => each.role === 'property' && compact(each.name) === header),
    );
    if (column) column.role = role;
  }
}
