import type { DetectedFormat } from '../../result.ts';
import { Conventions } from '../columns/conventions.ts';
import { NO_SEPARATOR } from '../columns/separator.ts';
import { type Row, type Table, textOf } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { type Layout, layoutOf } from './layouts.ts';
import { RowReader } from './row-reader.ts';
import { warnOfOtherReadings } from './warnings.ts';

const TOTAL = /^((grand )?totals?|sum|summe|gesamt|合计|合計):?$/i;

/** Adds a table's rows to the import, and says how it read them. */
export async function addTable(table: Table, stager: FileStager): Promise<Omit<DetectedFormat, 'name'>> {
  const layout = await layoutOf(table, stager);
  const reader = new RowReader(table, layout, stager);
  stager.context.converters[stager.file] = await conventionsOf(table, layout, reader, stager);
  await warnOfOtherReadings(table, layout, stager);

  let rows = 0;
  const add = (row: Row): void => {
    rows += 1;
    if (swallowsRows(row, table))
      stager.warn(row.line, 'A quoted cell holds what look like further rows; check its quotes');
    stager.attempt(row.line, () => reader.add(row));
  };
  let last: Row | undefined;
  for await (const batch of table.rows()) {
    for (const row of batch) {
      if (last) add(last);
      last = row;
    }
    stager.progress();
  }
  if (last && isTotal(last, layout)) stager.warn(last.line, 'A last row of totals was left out');
  else if (last) add(last);

  return {
    format: table.format,
    layout: layout.kind,
    separator: layout.separator === NO_SEPARATOR ? undefined : layout.separator.trim(),
    rows,
    columns: layout.columns.map(({ name, role, point }) => ({
      name,
      role,
      dim: role === 'ignored' ? undefined : point?.label,
    })),
  };
}

/** One value such as `31/01/2026` or `0,5` settles the others, wherever in the file it stands. */
async function conventionsOf(
  table: Table,
  layout: Layout,
  reader: RowReader,
  stager: FileStager,
): Promise<Conventions> {
  const conventions = new Conventions(stager.options);
  const typed = layout.columns.flatMap((column) =>
    column.role === 'property' ? reader.rulesFor(column.key ?? '').map((rule) => ({ column, rule })) : [],
  );
  if (typed.length === 0) return conventions;
  for await (const batch of table.rows()) {
    for (const row of batch) {
      for (const { column, rule } of typed) conventions.observe(rule, reader.valueIn(row, column) ?? null);
    }
  }
  await stager.resolve(conventions.references);
  return conventions;
}

function isTotal({ cells }: Row, { columns }: Layout): boolean {
  const [first, ...rest] = columns.filter(({ at }) => textOf(cells[at]));
  // With an id or a parent, "Total" is just a title.
  const isSum = ({ at, role }: Layout['columns'][number]): boolean =>
    (role === 'property' || (first?.role === 'id' && role === 'parent')) && /^[-\d.,\s]+$/.test(textOf(cells[at]));
  return !!first && TOTAL.test(textOf(cells[first.at])) && rest.length > 0 && rest.every(isSum);
}

/** A stray quote at the start of a cell joins all rows up to the next one. */
function swallowsRows({ cells }: Row, { format, headers }: Table): boolean {
  if ((format !== 'csv' && format !== 'tsv') || headers.length < 2) return false;
  const isRow = (line: string): boolean => line.split(format === 'tsv' ? '\t' : /[,;|](?! )/).length >= headers.length;
  return cells.some((cell) => typeof cell === 'string' && cell.includes('\n') && cell.split('\n').slice(1).some(isRow));
}
