import { invalidFile } from '../../diagnostics.ts';
import type { BinaryFormat, BinaryInput } from '../input.ts';
import type { Table } from '../table.ts';
import { startsWith } from '../unpack.ts';
import { ODS_CONTENT, odsSheets } from './ods.ts';
import { sheetTable } from './sheet-table.ts';
import { XLSX_WORKBOOK, xlsxSheets } from './xlsx.ts';
import { Zip } from './zip.ts';

/** The workbooks of Excel and LibreOffice, which are zip archives of XML. */
export const workbook: BinaryFormat = {
  name: 'workbook',
  detect: (input) =>
    startsWith(input.file, '504b0304')
      ? { certainty: 'certain', reason: 'The file is a zip archive', open: () => open(input) }
      : undefined,
};

async function open({ file, scratch, options }: BinaryInput): Promise<Table> {
  const zip = await Zip.open(file);
  if (zip.has(XLSX_WORKBOOK)) return sheetTable('xlsx', await xlsxSheets(zip, scratch), options);
  const sheets = zip.has(ODS_CONTENT) ? await odsSheets(zip) : [];
  if (sheets.length > 0) return sheetTable('ods', sheets, options);
  throw invalidFile('This zip archive is no xlsx or ODS workbook. Unpack it, or save it as xlsx or CSV.');
}
