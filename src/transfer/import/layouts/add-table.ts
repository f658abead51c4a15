import { hasCode, quote } from '../../../common/errors.ts';
import type { DetectedFormat } from '../../result.ts';
import type { Scratch } from '../../storage/scratch-file.ts';
import { type Column, columnsOf, settleProperties } from '../columns/columns.ts';
import { Conventions } from '../columns/conventions.ts';
import { roleOf } from '../columns/headers.ts';
import { NO_SEPARATOR } from '../columns/separator.ts';
import { invalidFile } from '../diagnostics.ts';
import { withRows } from '../read/row-filter.ts';
import { type Cell, isObject, type Row, sampleOf, type Table, textOf } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { chooseLayout } from './layouts.ts';
import { RowReader } from './row-reader.ts';
import { SAMPLE_ROWS, TableView } from './table-view.ts';

const TOTAL = /^((grand )?totals?|sum|summe|gesamt|合计|合計):?$/i;

/** Adds a table's rows to the import, and says how it read them. */
export async function addTable(
  whole: Table,
  stager: FileStager,
  scratch: Scratch,
): Promise<Omit<DetectedFormat, 'name'>> {
  const first = await sampleOf(whole.rows, SAMPLE_ROWS);
  if (first.length === 0) throw invalidFile('The file has no rows of folders.');
  const columns = columnsOf(whole.headers, first, stager);
  // The layouts must not see a row of totals. Past the sample, it is found when the rows are staged.
  const total =
    first.length > 1 && first.length < SAMPLE_ROWS
      ? first.slice(-1).find((row) => isTotal(row, columns) && row.line !== first.at(-2)?.line)
      : undefined;
  if (total) stager.warn(total.line, 'A last row of totals was left out');
  const table = total ? withRows(whole, ({ line }) => line !== total.line) : whole;
  const view = new TableView(
    table,
    first.filter((row) => row !== total),
    columns,
    stager,
    scratch,
  );
  const { name, certainty, reason, result: layout } = await chooseLayout(view);
  settleProperties(columns, stager);
  const reader = new RowReader(view);
  const conventions = new Conventions(view.options);
  stager.context.converters[stager.file] = conventions;
  const observe = observerOf(view, reader, conventions);
  for (const warning of table.warnings ?? []) stager.warn(0, warning);
  warnOfOtherReadings(view, layout.separator ?? '');

  let rows = 0;
  const add = (row: Row): void => {
    rows += 1;
    if (swallowsRows(row, table))
      stager.warn(row.line, 'A quoted cell holds what look like further rows; check its quotes');
    stager.attempt(row.line, () => {
      reader.begin(row);
      layout.place(row, reader);
    });
  };
  let last: Row | undefined;
  for await (const batch of (layout.rows ?? table.rows)()) {
    for (const row of batch) {
      observe(row);
      if (last) add(last);
      last = row;
    }
    stager.progress();
  }
  if (last && !total && isTotal(last, columns)) stager.warn(last.line, 'A last row of totals was left out');
  else if (last) add(last);
  await stager.resolve(conventions.references);

  return {
    format: table.format,
    layout: name,
    reason: certainty === 'likely' && !view.isStated ? reason : undefined,
    separator: layout.separator === NO_SEPARATOR ? undefined : layout.separator?.trim(),
    rows,
    columns: columns.map(({ name, role, point }) => ({
      name,
      role,
      dim: role === 'ignored' ? undefined : point?.label,
    })),
  };
}

/** Shows a row's typed values to the conventions: one such as `31/01/2026` or `0,5` settles the others, wherever it stands. */
function observerOf(view: TableView, reader: RowReader, conventions: Conventions): (row: Row) => void {
  const typed = view
    .all('property')
    .flatMap((column) => reader.rulesFor(column.key ?? '').map((rule) => ({ column, rule })));
  return (row) => {
    try {
      for (const { column, rule } of typed) conventions.observe(rule, reader.valueIn(row, column) ?? null);
    } catch (error) {
      // The fault is reported with its line when the row is read or checked.
      if (!hasCode(error, 'invalid_file')) throw error;
    }
  };
}

/** Warns when a part of the table may mean something other than it was read as. */
function warnOfOtherReadings(view: TableView, separator: string): void {
  const { stager, sample, table } = view;
  const listsFolders = (cell: Cell): boolean => {
    const [item] = Array.isArray(cell) ? cell : [];
    return isObject(item) && Object.keys(item).some((key) => roleOf(key)?.role === 'title');
  };
  for (const { name, at } of view.options.children || view.isStated ? [] : view.all('property')) {
    if (!/^(properties|json)\./.test(name) && sample.some(({ cells }) => listsFolders(cells[at])))
      stager.warn(0, 'Lists of named objects became properties; if they are folders, give --children', quote(name));
  }
  const ids = table.format === 'list' && view.has('path') && view.has('id') ? view.values(view.first('id')) : [];
  if (ids.length > 0 && !separator.includes('>') && !ids.some((id) => /\d/.test(id))) {
    const message = 'The first word of each line was read as its id; if it belongs to the title, give --id none';
    stager.warn(sample[0]?.line ?? 0, message, quote(ids[0] ?? ''));
  }
}

function isTotal({ cells }: Row, columns: readonly Column[]): boolean {
  const [first, ...rest] = columns.filter(({ at }) => textOf(cells[at]));
  // With an id or a parent, "Total" is just a title.
  const isSum = ({ at, role }: Column): boolean =>
    (role === 'property' || role === 'depth' || (first?.role === 'id' && role === 'parent')) &&
    /^[-\d.,\s]+$/.test(textOf(cells[at]));
  return !!first && TOTAL.test(textOf(cells[first.at])) && rest.length > 0 && rest.every(isSum);
}

/** A stray quote at the start of a cell joins all rows up to the next one. */
function swallowsRows({ cells }: Row, { format, headers }: Table): boolean {
  if ((format !== 'csv' && format !== 'tsv') || headers.length < 2) return false;
  const isRow = (line: string): boolean => line.split(format === 'tsv' ? '\t' : /[,;|](?! )/).length >= headers.length;
  return cells.some((cell) => typeof cell === 'string' && cell.includes('\n') && cell.split('\n').slice(1).some(isRow));
}
