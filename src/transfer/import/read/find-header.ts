import { quote } from '../../../common/errors.ts';
import type { ImportOptions } from '../../options.ts';
import { isHeaderWord, roleOf, sameHeader } from '../columns/headers.ts';
import { isCode, share } from '../columns/values.ts';
import { invalidFile } from '../diagnostics.ts';
import { filledCells, MAX_COLUMNS, type Row, type Rows, type Table, textOf } from './table.ts';

/** The number of rows that are searched for the header, which may stand below titles and notes. */
export const HEADER_ROWS = 30;

export interface Header {
  /** How likely the row is the header: about the number of known column names in it. */
  readonly score: number;
  readonly names: string[];
  /** 0 in a file without a header. */
  readonly line: number;
}

export function namedColumns({ id, parent, title, path, parentPath, levels, link }: ImportOptions): string[] {
  // The number of the link column alone does not say that there is no header.
  return [id, parent, title, path, parentPath, levels, link?.replace(/^\d+$/, '')]
    .flat()
    .filter((name): name is string => !!name && name !== 'none');
}

/** The row that `--header` names, or else the one with the most column names that are known or that options give. */
export function findHeader(rows: readonly Row[], options: ImportOptions): Header | undefined {
  if (options.header !== undefined) {
    const row = rows.find(({ line }) => line === options.header);
    return row && { score: filledCells(row), line: row.line, names: row.cells.map(textOf) };
  }
  const named = namedColumns(options).filter((name) => !/^\d+$/.test(name) || !isByNumber(options));
  const widths = rows.map(filledCells);
  let best: Header | undefined;
  for (const [index, row] of rows.slice(0, HEADER_ROWS).entries()) {
    if (row.cells.length > MAX_COLUMNS) continue;
    const texts = row.cells.map(textOf);
    const known = texts.filter((text) => named.some((name) => sameHeader(name, text)) || roleOf(text)).length;
    if (known < 2 && !standsOut(rows, widths, index)) continue;
    // Words such as "Sector Code" are weaker signs, and count only above a regular table.
    const isRegular =
      (widths[index] ?? 0) > 1 && !texts.some((text) => /^[\d.]+$/.test(text) && !/^(19|20)\d\d$/.test(text));
    const hints = isRegular && (known > 0 || isAboveTable(rows, index)) ? texts.filter(isHeaderWord).length : 0;
    const score = known + hints / 2 + (widths[index] ?? 0) / 10_000;
    if (known + hints === 0 || score <= (best?.score ?? 0)) continue;
    const above = rows[index - 1]?.cells ?? [];
    best = { score, line: row.line, names: texts.map((text, at) => text || (at > 0 ? textOf(above[at]) : '')) };
  }
  return best;
}

/** The rows below the header. `sample` holds the first rows, from which an unrecognised header is guessed. */
export async function tableOf(
  format: Table['format'],
  rows: Rows,
  sample: readonly Row[],
  options: ImportOptions,
): Promise<Table> {
  const found = findHeader(sample, options);
  if (!found && options.header) throw invalidFile(`Line ${options.header} is empty, or too far down for --header.`);
  const { line, names } = found ?? (options.header === 0 ? { line: 0, names: [] } : guessHeader(sample, options));
  const below = (source: Rows): Rows =>
    async function* () {
      for await (const batch of source())
        yield batch.filter((row) => row.line > line && !isFence(row.cells[0]) && !repeats(row, names));
    };
  // Without a header that names them all, a column may start anywhere in the file.
  let width = names.length;
  if (!found || isByNumber(options)) {
    for await (const batch of below(rows)()) for (const { cells } of batch) width = Math.max(width, cells.length);
  }
  if (width > MAX_COLUMNS) throw invalidFile(`The table has ${width} columns; the limit is ${MAX_COLUMNS}.`);
  return {
    format,
    headers: Array.from({ length: width }, (_, at) => names[at] || `column ${at + 1}`),
    rows: below(rows),
    unknownHeader: found || isByNumber(options) ? undefined : unknownHeader(sample[0], format),
  };
}

/** Whether the text is a Markdown code fence, as around text copied from a chat or a wiki. */
export function isFence(text: unknown): boolean {
  return typeof text === 'string' && /^```\w*$/.test(text);
}

function unknownHeader(first: Row | undefined, format: Table['format']): Error {
  const cells = first?.cells.slice(0, 8).map((cell) => quote(textOf(cell))) ?? [];
  const cure =
    'Name the columns with --title, --id and --parent, or --path, or --levels; by number if there is no header.';
  const otherwise = format === 'csv' || format === 'tsv' ? ' For a plain list of paths, give --delimiter none.' : '';
  return invalidFile(`No header is recognised; the first row has ${cells.join(', ')}. ${cure}${otherwise}`);
}

function isByNumber(options: ImportOptions): boolean {
  const named = namedColumns(options);
  return named.length > 0 && named.every((name) => /^\d+$/.test(name));
}

/** Tells a header of unknown words from a first row of data: it has a word where the rows below have codes. */
function guessHeader(rows: readonly Row[], options: ImportOptions): Pick<Header, 'line' | 'names'> {
  const index = Math.max(
    0,
    rows.slice(0, HEADER_ROWS).findIndex((row) => filledCells(row) > 1),
  );
  const [row, below] = [rows[index], rows.slice(index + 1)];
  const names = row?.cells.slice(0, MAX_COLUMNS).map(textOf) ?? [];
  const valuesAt = (at: number): string[] => below.map(({ cells }) => textOf(cells[at])).filter(Boolean);
  const isAboveCodes = (name: string, at: number): boolean =>
    name !== '' &&
    !/^[A-Z]$|^[IVX]+$/.test(name) &&
    !(isCode(name) && /\d/.test(name)) &&
    share(valuesAt(at), isCode) >= 0.9 &&
    share(valuesAt(at), (value) => /\d/.test(value)) >= 0.5;
  if (row && names.some(isAboveCodes)) return { line: row.line, names };

  const tops = valuesAt(0);
  const isLone = index === 0 && names.every((name, at) => name !== '' && !valuesAt(at).includes(name));
  const othersRecur = tops.length >= 3 && tops.every((top) => tops.indexOf(top) !== tops.lastIndexOf(top));
  if (row && isLone && othersRecur && isByNumber(options)) {
    const cure = `Give --header ${row.line} if it is, and --header 0 if it is a folder.`;
    throw invalidFile(
      `It is unclear whether ${names.slice(0, 8).map(quote).join(', ')} is a header. ${cure}`,
      row.line,
    );
  }
  return { line: 0, names: [] };
}

/** A header is repeated on each page of a printed table, and by a header cell that is merged over two rows. */
function repeats({ cells }: Row, names: readonly string[]): boolean {
  return names.length > 1 && cells[0] === names[0] && names.every((name, at) => textOf(cells[at]) === name);
}

/** One known word makes a header only at the top of the table, since it may as well be a title in the data. */
function standsOut(rows: readonly Row[], widths: readonly number[], index: number): boolean {
  const width = widths[index] ?? 0;
  if (width === 1) return index === 0;
  const below = rows.slice(index + 1);
  const isTable = below.filter(({ cells }) => cells.length > 1).length * 2 >= below.length;
  return isTable && widths.slice(0, index).every((above) => above < width);
}

function isAboveTable(rows: readonly Row[], index: number): boolean {
  const width = rows[index]?.cells.length ?? 0;
  return (
    rows.length === 1 || share(rows.slice(index + 1), ({ cells }) => cells.length > 1 && cells.length <= width) >= 0.7
  );
}
