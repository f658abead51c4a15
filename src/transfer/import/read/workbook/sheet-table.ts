import { quote } from '../../../../common/errors.ts';
import type { ImportOptions } from '../../../options.ts';
import { invalidFile } from '../../diagnostics.ts';
import { findHeader, tableBelow } from '../find-header.ts';
import { filledCells, sampleOf, type Table, textOf } from '../table.ts';
import { unknownHeader } from '../text/delimited.ts';
import { listTable } from '../text/list.ts';
import type { Line } from '../text/text-file.ts';
import type { Sheet } from './xlsx.ts';

/** The table on the one sheet that has one, or on the sheet that the options name. */
export async function sheetTable(all: readonly Sheet[], options: ImportOptions): Promise<Table> {
  const names = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => quote(name)).join(', ');
  const wanted = options.sheet?.toLowerCase();
  const sheets = all.filter(({ name, isHidden }) => (wanted ? name.toLowerCase() === wanted : !isHidden));
  if (wanted && sheets.length === 0) throw invalidFile(`There is no such sheet. Give --sheet one of ${names(all)}.`);

  const filled = [];
  for (const sheet of sheets) {
    const sample = await sampleOf(sheet.rows, 200);
    if (sample.length > 0) filled.push({ ...sheet, sample, header: findHeader(sample, options) });
  }
  const tables = filled.filter(({ header }) => header);
  const candidates = tables.length > 0 ? tables : filled;
  const [sheet, other] = candidates;
  if (!sheet) throw invalidFile('The workbook is empty.');
  if (other) throw invalidFile(`Several sheets could hold the folders: ${names(candidates)}. Choose one with --sheet.`);
  if (sheet.header) return tableBelow('xlsx', sheet.header, sheet.rows);
  if (sheet.sample.some((row) => filledCells(row) > 1)) throw unknownHeader(sheet.sample[0]);

  // One cell in each row: a list, whose columns are its indentation.
  const { rows } = sheet;
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of rows())
      yield batch.map(({ line, cells }) => ({ line, text: cells.map(textOf).join('\t') }));
  }
  return { ...(await listTable(lines, options)), format: 'xlsx' };
}
