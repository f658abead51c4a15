import { stringify } from 'csv-stringify/sync';
import type { Schema } from '../../schema/schema.ts';
import { guarded } from '../formats/formula-guard.ts';
import type { Selection } from './selection.ts';
import { tableRows } from './table-rows.ts';

export async function* csvText({ space }: Schema, selection: Selection): AsyncGenerator<string> {
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  yield '\ufeff';
  for await (const rows of tableRows(space, selection, guarded)) {
    // Some spreadsheets split cells at semicolons or tabs, where a formula could then start.
    yield stringify(rows, { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
  }
}
