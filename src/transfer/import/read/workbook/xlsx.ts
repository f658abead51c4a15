import { posix } from 'node:path';
import type { Scratch, ScratchFile } from '../../../storage/scratch-file.ts';
import { TextList } from '../../../storage/text-list.ts';
import { invalidFile } from '../../diagnostics.ts';
import { type Cell, filledCells, Numeral, type Row, type Rows } from '../table.ts';
import { type XmlHandler, Zip } from './zip.ts';

const WORKBOOK = 'xl/workbook.xml';
const DAY = 86_400_000;
/** The built-in number formats that matter here, by their ids. */
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[0-6]|5[0-8])$/;
const BUILT_IN_FORMATS: Record<string, string> = { 1: '0', 2: '0.00' };

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly rows: Rows;
}

interface Book {
  zip: Zip;
  strings: TextList;
  /** The number format of each cell style. */
  formats: string[];
  is1904: boolean;
}

/** The sheets of an xlsx file. Their rows are streamed, and the shared strings kept on disk. */
export async function sheetsOf(file: ScratchFile, scratch: Scratch): Promise<Sheet[]> {
  const zip = await Zip.open(file);
  if (!zip.has(WORKBOOK))
    throw invalidFile('This zip archive is no xlsx workbook. Unpack it, or save it as xlsx or CSV.');
  const parts: { id?: string; type?: string; path: string }[] = [];
  await zip.parse('xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Type, Target }) =>
      Target && parts.push({ id: Id, type: Type, path: posix.resolve('/xl', Target).slice(1) }),
  });
  const pathOf = (type: string): string => parts.find((part) => part.type?.endsWith(type))?.path ?? '';
  const strings = new TextList(scratch.file());
  const book: Book = { zip, strings, formats: await formatsOf(zip, pathOf('/styles')), is1904: false };
  await zip.parse(
    pathOf('/sharedStrings'),
    richText('si', (text) => strings.push(text)),
  );

  const sheets: Sheet[] = [];
  await zip.parse(WORKBOOK, {
    open(element, attributes) {
      if (element === 'workbookPr') book.is1904 = /^(1|true)$/.test(attributes.date1904 ?? '');
      if (element !== 'sheet') return;
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      const path = parts.find((part) => part.id === id)?.path ?? '';
      const isHidden = /hidden/i.test(attributes.state ?? '');
      sheets.push({ name: attributes.name ?? '', isHidden, rows: () => rowsOf(book, path) });
    },
  });
  return sheets;
}

async function formatsOf(zip: Zip, path: string): Promise<string[]> {
  const custom = new Map<string, string>();
  const formats: string[] = [];
  let isCellStyle = false;
  await zip.parse(path, {
    open(element, { numFmtId = '', formatCode = '' }) {
      if (element === 'numFmt') custom.set(numFmtId, formatCode);
      if (element === 'cellXfs') isCellStyle = true;
      if (element !== 'xf' || !isCellStyle) return;
      formats.push(custom.get(numFmtId) ?? (BUILT_IN_DATES.test(numFmtId) ? 'y' : (BUILT_IN_FORMATS[numFmtId] ?? '')));
    },
    close(element) {
      if (element === 'cellXfs') isCellStyle = false;
    },
  });
  return formats;
}

/** Joins the runs of each `container`, without the reading aids of Japanese text. */
function richText(container: string, take: (text: string) => void): Required<XmlHandler> {
  let [whole, isPhonetic] = ['', false];
  return {
    open(element) {
      if (element === 'rPh') isPhonetic = true;
    },
    close(element, text) {
      if (element === 'rPh') isPhonetic = false;
      if (element === 't' && !isPhonetic) whole += text;
      if (element !== container) return;
      const unescaped = whole.replace(/_x([0-9a-f]{4})_/gi, (_, code) =>
        String.fromCharCode(Number.parseInt(code, 16)),
      );
      take(unescaped.replace(/\r\n?/g, '\n'));
      whole = '';
    },
  };
}

async function* rowsOf(book: Book, path: string): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  let row = { line: 0, cells: [] as Cell[] };
  let cell: Record<string, string> = {};
  let column = -1;
  const put = (value: Cell): void => {
    if (value !== '') row.cells[column] = value;
  };
  const inline = richText('is', put);
  const handler: XmlHandler = {
    open(element, attributes) {
      inline.open(element, attributes);
      if (element === 'row') [row, column] = [{ line: Number(attributes.r) || row.line + 1, cells: [] }, -1];
      if (element === 'c') [cell, column] = [attributes, columnOf(attributes.r) ?? column + 1];
    },
    close(element, text) {
      inline.close(element, text);
      if (element === 'v' && text !== '') put(cellOf(book, cell, text));
      if (element === 'row' && filledCells(row) > 0) rows.push({ line: row.line, cells: [...row.cells] });
    },
  };
  for await (const _ of book.zip.steps(path, handler)) yield rows.splice(0);
}

function columnOf(reference = ''): number | undefined {
  const letters = reference.match(/^[A-Z]{1,3}/)?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

function cellOf(
  { strings, formats, is1904 }: Book,
  { t: type = 'n', s: style }: Record<string, string>,
  text: string,
): Cell {
  if (type === 's') return strings.get(Number(text));
  if (type === 'b') return text === '1' ? 'true' : 'false';
  if (type === 'd') return text.replace(/T00:00:00(\.0+)?Z?$/, '');
  // A spreadsheet keeps 15 digits; the rest is noise from binary fractions.
  const value = Number(Number(text).toPrecision(15));
  if (type !== 'n' || !Number.isFinite(value)) return text;
  const format = formats[Number(style ?? 0)] ?? '';
  if (/[dy]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')))
    return dateOfSerial(value + (is1904 ? 1462 : 0)) ?? text;
  // Codes are often numbers shown with leading or trailing zeros.
  const [, whole = '', decimals = ''] = format.match(/^(0+)(?:\.(0{1,15}))?$/) ?? [];
  const padded = value.toFixed(decimals.length).padStart(whole.length + decimals.length + (decimals ? 1 : 0), '0');
  return new Numeral(whole && Number(padded) === value ? padded : String(value), value);
}

/** Spreadsheets count days from the end of 1899, with a 29 February 1900 that never was. */
function dateOfSerial(serial: number): string | undefined {
  const time = Date.UTC(1899, 11, serial < 60 ? 31 : 30) + Math.round((serial * DAY) / 1000) * 1000;
  return new Date(time).toJSON()?.replace(/(T00:00:00)?\.000Z$/, '');
}
