import { strToU8, Zip, ZipDeflate } from 'fflate';
import { FoldexError } from '../../common/errors.ts';
import type { Schema } from '../../schema/schema.ts';
import { addressOf } from '../formats/cell-address.ts';
import type { Selection } from './selection.ts';
import { tableRows } from './table-rows.ts';

/** What Excel opens. */
const MAX = { rows: 1_048_576, columns: 16_384, cellLength: 32_767 };
/** Below the 4 GB at which a zip archive needs 64-bit sizes, and within what an import takes. */
const MAX_SHEET_LENGTH = 1024 ** 3;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const relationships = (...targets: [type: string, path: string][]): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets.map(([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`).join('')}</Relationships>`;

/** Style 1 is text, so that a spreadsheet keeps an edited `007`; style 2 is the bold header. */
const PARTS: Record<string, string> = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>` +
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPE}.worksheet+xml"/>` +
    `<Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/></Types>`,
  '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets><sheet name="Folders" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
  'xl/styles.xml':
    `<styleSheet xmlns="${MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>' +
    '<cellXfs count="3"><xf xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/><xf fontId="1" xfId="0" applyFont="1"/></cellXfs>' +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
};

const SHEET_START =
  `${XML}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
  `<cols><col min="1" max="${MAX.columns}" width="24" style="1" customWidth="1"/></cols><sheetData>`;

/** The table of the CSV export as a workbook. Every cell is text, so none is a formula. */
export async function* xlsxBytes({ space }: Schema, selection: Selection): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    output.push(bytes);
  });
  const part = (path: string): ZipDeflate => {
    // A fixed date gives the same tree the same bytes.
    const file = Object.assign(new ZipDeflate(path, { level: 3 }), { mtime: new Date(2000, 0) });
    zip.add(file);
    return file;
  };
  for (const [path, xml] of Object.entries(PARTS)) part(path).push(strToU8(XML + xml), true);
  const sheet = part('xl/worksheets/sheet1.xml');
  sheet.push(strToU8(SHEET_START));
  let [line, length] = [0, 0];
  for await (const rows of tableRows(space, selection)) {
    const xml = Buffer.from(rows.map((cells) => rowXml(cells, ++line)).join(''));
    length += xml.length;
    if (line > MAX.rows || length > MAX_SHEET_LENGTH)
      throw doesNotFit(`it holds ${MAX.rows.toLocaleString('en')} rows and 1 GB`);
    if (xml.length > 0) sheet.push(xml);
    yield Buffer.concat(output.splice(0));
  }
  sheet.push(strToU8('</sheetData></worksheet>'), true);
  zip.end();
  yield Buffer.concat(output);
}

function rowXml(cells: readonly string[], line: number): string {
  if (cells.length > MAX.columns) throw doesNotFit(`it holds ${MAX.columns.toLocaleString('en')} columns`);
  const xml = cells.map((text, column) => {
    if (text.length > MAX.cellLength)
      throw doesNotFit(
        `a cell holds ${MAX.cellLength.toLocaleString('en')} characters, and the folder ${cells[0]} has a longer value`,
      );
    return (
      text &&
      `<c r="${addressOf(line, column)}" s="${line === 1 ? 2 : 1}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`
    );
  });
  return `<row r="${line}">${xml.join('')}</row>`;
}

/** XML cannot hold most control characters, so a workbook writes them as `_x0001_`. */
function escaped(text: string): string {
  return text
    .replace(
      /_(?=x[\da-f]{4}_)|(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/giu,
      (char) => `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function doesNotFit(limit: string): FoldexError {
  return new FoldexError('too_large', `The tree does not fit a workbook: ${limit}. Export it as CSV.`);
}
