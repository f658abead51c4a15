import { quote } from '../../../common/errors.ts';
import { CONDITION } from '../../options.ts';
import { columnIndex } from '../columns/headers.ts';
import { invalidFile } from '../diagnostics.ts';
import { type Row, type Rows, shownTextOf, type Table } from './table.ts';

/** The table with only the rows that pass `keep`. If none does, reading it ends with `whenEmpty`. */
export function withRows(table: Table, keep: (row: Row) => boolean, whenEmpty?: Error): Table {
  const filtered = (rows: Rows): Rows =>
    async function* () {
      let isEmpty = true;
      for await (const batch of rows()) {
        const kept = batch.filter(keep);
        isEmpty &&= kept.length === 0;
        yield kept;
      }
      if (isEmpty && whenEmpty) throw whenEmpty;
    };
  return { ...table, rows: filtered(table.rows), untrimmedRows: table.untrimmedRows && filtered(table.untrimmedRows) };
}

/** The table with only the rows that `--where` picks. */
export function rowsWhere(table: Table, condition: string): Table {
  const [, column = '', operator, value = ''] = CONDITION.exec(condition) ?? [];
  const [at, wanted] = [columnIndex(table.headers, column.trim()), value.trim()];
  return withRows(
    table,
    ({ cells }) => (shownTextOf(cells[at]) === wanted) === (operator === '='),
    invalidFile(`No row meets --where ${quote(condition)}.`),
  );
}
