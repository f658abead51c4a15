import { hasCode, quote } from '../../../../common/errors.ts';
import type { ImportOptions } from '../../../options.ts';
import { hasArrow } from '../../columns/separator.ts';
import { invalidFile } from '../../diagnostics.ts';
import { findHeader, type Header, namedColumns, tableBelow } from '../find-header.ts';
import type { Row, Table } from '../table.ts';
import { csvRows } from './csv-rows.ts';
import type { TextFile } from './text-file.ts';

const DELIMITERS = [',', ';', '\t', '|'];

/** The text as a table with a header, or `undefined` when it is a plain list. */
export async function delimitedTable(text: TextFile, options: ImportOptions): Promise<Table | undefined> {
  if (options.delimiter === 'none') return undefined;
  const head = text.head();
  const given = options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? head.match(/^"?sep=(.)"?\n/i)?.[1];
  const readings = await Promise.all(
    (given ? [given] : DELIMITERS).map(async (delimiter) => {
      const rows = await firstRows(head, delimiter);
      return { delimiter, rows, header: findHeader(rows, options) };
    }),
  );
  const rank = ({ header }: { header?: Header }): number => header?.score ?? 0;
  const [best] = readings.toSorted((a, b) => rank(b) - rank(a));
  if (best?.header) {
    const { delimiter, header } = best;
    // A single column has no delimiter, so its commas are text.
    const actual = header.names.length > 1 || given ? delimiter : '\x1f';
    return tableBelow(delimiter === '\t' ? 'tsv' : 'csv', header, () => csvRows(text.chunks(), actual));
  }
  const table = readings.find(({ rows, delimiter }) => delimiter !== '|' && isTabular(rows));
  if (!table && !given && namedColumns(options).length === 0) return undefined;
  throw unknownHeader((table ?? best)?.rows[0], 'For a plain list of paths, give --delimiter none.');
}

export function unknownHeader(first: Row | undefined, otherwise = ''): Error {
  const cells = first?.cells.slice(0, 8).map((cell) => quote(String(cell ?? ''))) ?? [];
  const cure =
    'Name the columns with --title, --id and --parent, or --path, or --levels; by number if there is no header.';
  return invalidFile(`No header is recognised; the first row has ${cells.join(', ')}. ${cure} ${otherwise}`.trim());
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

/** In a list, some lines have a comma. In a table, nearly all have the same number of them. */
function isTabular(rows: readonly Row[]): boolean {
  const width = rows[rows.length >> 1]?.cells.length ?? 0;
  const isPathList =
    rows.some(({ cells }) => cells.some((cell) => hasArrow(String(cell)))) && rows[0]?.cells.length !== width;
  const isOutline = rows.every(({ cells }) => cells.filter(Boolean).length === 1);
  const alike = rows.filter(({ cells }) => cells.length === width).length;
  return width > 1 && rows.length > 1 && !isPathList && !isOutline && alike >= rows.length * 0.9;
}
