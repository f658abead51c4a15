import type { ImportOptions } from '../../options.ts';
import { roleOf, sameHeader } from '../columns/headers.ts';
import { filledCells, type Row, type Rows, type Table, textOf } from './table.ts';

/** The number of rows that are searched for the header, which may stand below titles and notes. */
export const HEADER_ROWS = 30;

export interface Header {
  /** How likely the row is the header: about the number of known column names in it. */
  readonly score: number;
  readonly names: string[];
  /** 0 in a file without a header, whose columns the options name by number. */
  readonly line: number;
}

export function namedColumns({ id, parent, title, path, parentPath, levels }: ImportOptions): string[] {
  return [id, parent, title, path, parentPath, levels]
    .flat()
    .filter((name): name is string => !!name && name !== 'none');
}

/** The row that names the most columns that are known, or that the options name. */
export function findHeader(rows: readonly Row[], options: ImportOptions): Header | undefined {
  const named = namedColumns(options);
  const isNamed = (text: string): boolean => named.some((name) => sameHeader(name, text));
  const isByNumber = named.length > 0 && named.every((name) => /^\d+$/.test(name));
  let best: Header | undefined;
  for (const [index, row] of rows.slice(0, HEADER_ROWS).entries()) {
    const texts = row.cells.map(textOf);
    const known = texts.filter((text) => (!isByNumber && isNamed(text)) || roleOf(text)).length;
    if (known === 0 || (known === 1 && !standsOut(rows, index))) continue;
    const score = known + filledCells(row) / 10_000;
    if (score <= (best?.score ?? 0)) continue;
    const above = rows[index - 1]?.cells ?? [];
    best = { score, line: row.line, names: texts.map((text, at) => text || (at > 0 ? textOf(above[at]) : '')) };
  }
  if (best || !isByNumber) return best;
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  return { score: width / 10_000, line: 0, names: Array.from({ length: width }, () => '') };
}

export function tableBelow(format: Table['format'], header: Header, rows: Rows): Table {
  return {
    format,
    headers: header.names.map((name, at) => name || `column ${at + 1}`),
    async *rows() {
      for await (const batch of rows()) yield batch.filter((row) => row.line > header.line && !isFence(row.cells[0]));
    },
  };
}

/** Whether the text is a Markdown code fence, as around text copied from a chat or a wiki. */
export function isFence(text: unknown): boolean {
  return typeof text === 'string' && /^```\w*$/.test(text);
}

/** One known word makes a header only at the top of the table, since it may as well be a title in the data. */
function standsOut(rows: readonly Row[], index: number): boolean {
  const widths = rows.map(filledCells);
  const width = widths[index] ?? 0;
  if (width === 1) return index === 0;
  const below = rows.slice(index + 1);
  const isTable = below.filter(({ cells }) => cells.length > 1).length * 2 >= below.length;
  return isTable && widths.slice(0, index).every((above) => above < width);
}
