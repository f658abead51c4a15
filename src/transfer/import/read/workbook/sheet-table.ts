import { quote } from '../../../../common/errors.ts';
import type { ImportOptions } from '../../../options.ts';
import { invalidFile } from '../../diagnostics.ts';
import { findHeader, namedColumns, tableOf } from '../find-header.ts';
import { FaultyCell, filledCells, type Row, type Rows, sampleOf, shownTextOf, type Table } from '../table.ts';
import { outlineTable } from '../text/outline.ts';
import { pathTable } from '../text/path-list.ts';
import type { Line } from '../text/text-file.ts';

export const MAX_SHEETS = 1000;

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly rows: Rows;
}

/** The table on the one sheet that has one, or on the sheet that the options name. */
export async function sheetTable(
  format: 'xlsx' | 'ods',
  all: readonly Sheet[],
  options: ImportOptions,
): Promise<Table> {
  const names = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quote(name)).join(', ');
  const wanted = options.sheet?.toLowerCase();
  const sheets = all.filter(({ name, isHidden }) => (wanted ? name.toLowerCase() === wanted : !isHidden));
  if (wanted && sheets.length === 0) throw invalidFile(`There is no such sheet. Give --sheet one of ${names(all)}.`);
  if (sheets.length > 50) throw invalidFile(`The workbook has ${sheets.length} sheets. Choose one with --sheet.`);

  // A sheet with known headers counts 2, one with likely headers 1, and any other that is not empty 0.
  const filled: (Sheet & { rank: number })[] = [];
  for (const sheet of sheets) {
    const sample = await sampleOf(sheet.rows, 200);
    const score = findHeader(sample, options)?.score ?? 0;
    if (sample.length > 0) filled.push({ ...sheet, rank: Math.min(2, Math.floor(score * 2)) });
  }
  const best = Math.max(...filled.map(({ rank }) => rank));
  const candidates = filled.filter(({ rank }) => rank === best);
  const [sheet, other] = candidates;
  if (!sheet) throw invalidFile('The workbook is empty.');
  if (other) throw invalidFile(`Several sheets could hold the folders: ${names(candidates)}. Choose one with --sheet.`);
  const sample = await sampleOf(sheet.rows, 200);
  const isTable = best > 0 || namedColumns(options).length > 0 || sample.some((row) => filledCells(row) > 1);
  if (isTable) return tableOf(format, sheet.rows, sample, options);

  // One cell in each row: a list, whose columns and indents are its indentation.
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of sheet?.rows() ?? []) yield batch.map(lineOf);
  }
  const outline = await outlineTable(
    lines,
    sample.map((row) => lineOf(row).text),
  );
  return { ...(outline ?? (await pathTable(lines, options))), format };
}

function lineOf({ line, cells, indents = [], outlineLevel = 0 }: Row): Line {
  const faulty = cells.find((cell) => cell instanceof FaultyCell);
  if (faulty) throw invalidFile(faulty.fault, line);
  const indent = '  '.repeat(Math.min(200, indents.at(-1) || outlineLevel));
  return {
    line,
    text: indent + Array.from(cells, (cell) => (typeof cell === 'string' ? cell : shownTextOf(cell))).join('\t'),
  };
}
