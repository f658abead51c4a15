import { hasCode } from '../../../../common/errors.ts';
import { roleOf, sameHeader } from '../../columns/headers.ts';
import { hasArrow } from '../../columns/separator.ts';
import { isCode, share } from '../../columns/values.ts';
import { findHeader, namedColumns, tableOf } from '../find-header.ts';
import type { TextFormat, TextInput } from '../input.ts';
import { filledCells, type Row, type Table, textOf } from '../table.ts';
import { csvRows } from './csv-rows.ts';
import { notAList } from './not-a-list.ts';

const DELIMITERS = [',', ';', '\t', '|'];
/** Stands in for the delimiter of a single column, whose commas are text. */
const NO_DELIMITER = '\x1f';

/** CSV and its kin, with any delimiter. */
export const delimited: TextFormat = {
  name: 'delimited',
  async detect(input) {
    const { head, options } = input;
    if (options.delimiter === 'none') return undefined;
    const given = options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? head.match(/^"?sep=(.)"?\n/i)?.[1];
    const readings = await Promise.all(
      (given ? [given] : DELIMITERS).map(async (delimiter) => {
        const rows = await firstRows(head, delimiter);
        return { delimiter, rows, header: findHeader(rows, options) };
      }),
    );
    const widthOf = ({ rows }: { rows: Row[] }): number => rows[rows.length >> 1]?.cells.length ?? 0;
    const [best] = readings.toSorted((a, b) => (b.header?.score ?? 0) - (a.header?.score ?? 0));
    if (best?.header) {
      const { names, line } = best.header;
      // A line of code or prose may list "id, name" too, but no regular rows follow it.
      const below = best.rows.filter((row) => row.line > line);
      if (
        names.length > 1 &&
        !startsWithHeader(input) &&
        share(below, ({ cells }) => cells.length === names.length) < 0.3
      )
        await notAList.detect(input);
      const delimiter = names.length > 1 || given ? best.delimiter : NO_DELIMITER;
      const rows = delimiter === NO_DELIMITER ? await firstRows(head, delimiter) : best.rows;
      return { certainty: 'certain', reason: 'A row has known headers', open: () => open(input, delimiter, rows) };
    }
    const tabular = readings.filter(({ rows, delimiter }) => isTabular(rows, delimiter));
    const isAsked = !!given || namedColumns(options).length > 0;
    const [table] = (tabular.length > 0 || !isAsked ? tabular : readings).sort((a, b) => widthOf(b) - widthOf(a));
    if (!table) return undefined;
    return {
      certainty: 'likely',
      reason: 'The lines have cells',
      open: () => open(input, table.delimiter, table.rows),
    };
  },
};

/** Whether the first line is plainly a table's header: only words, of which some are known. */
export function startsWithHeader({ headLines: [line = ''], options }: TextInput): boolean {
  const cells = line.split(/[,;\t]/).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  const isKnown = (cell: string): boolean =>
    !!roleOf(cell) || namedColumns(options).some((name) => sameHeader(name, cell));
  return (
    cells.length > 1 &&
    /^["\p{L}]/u.test(line) &&
    !/: |^(create|insert|replace|copy) /i.test(line) &&
    cells.some(isKnown)
  );
}

async function open({ text, options }: TextInput, delimiter: string, sample: readonly Row[]): Promise<Table> {
  const format = delimiter === '\t' ? 'tsv' : 'csv';
  const table = await tableOf(format, () => csvRows(text.chunks(), delimiter), sample, options);
  const untrimmed = async (): Promise<Table> =>
    tableOf(format, () => csvRows(text.chunks(), delimiter, { keepsIndents: true }), sample, options);
  return {
    ...table,
    async *untrimmedRows() {
      yield* (await untrimmed()).rows();
    },
  };
}

async function firstRows(head: string, delimiter: string): Promise<Row[]> {
  const rows: Row[] = [];
  try {
    for await (const batch of csvRows([head], delimiter)) rows.push(...batch.slice(0, 200));
  } catch (error) {
    // The delimiter may be the wrong one, and the head may end inside a cell.
    if (!hasCode(error, 'invalid_file')) throw error;
  }
  return rows;
}

/** In a list, some lines have a comma. In a table, nearly all have the same number of them, or start with a code. */
function isTabular(rows: readonly Row[], delimiter: string): boolean {
  if (rows.length < 2 || rows.every((row) => filledCells(row) === 1)) return false;
  if (
    share(rows, ({ cells }) => cells.length > 1 && /^\S*\d\S*$/.test(textOf(cells[0])) && isCode(textOf(cells[0]))) >=
    0.8
  )
    return true;
  if (delimiter === '|') return false;
  const width = rows[rows.length >> 1]?.cells.length ?? 0;
  const hasPaths = rows.some(({ cells }) => cells.some((cell) => hasArrow(textOf(cell))));
  if (hasPaths && rows[0]?.cells.length !== width) return false;
  if (width > 1 && share(rows, ({ cells }) => cells.length === width) >= 0.9) return true;
  // Level columns without trailing delimiters: each row continues another.
  const paths = new Set(rows.map(({ cells }) => cells.join('\n')));
  const longer = rows.filter(({ cells }) => cells.length > 1);
  return (
    longer.length * 2 >= rows.length && share(longer, ({ cells }) => paths.has(cells.slice(0, -1).join('\n'))) >= 0.9
  );
}
