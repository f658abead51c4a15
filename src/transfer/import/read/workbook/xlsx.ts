import { posix } from 'node:path';
import type { XmlHandler } from '../../../../formats/xml.ts';
import { columnOf } from '../../../formats/cell-address.ts';
import type { Scratch } from '../../../storage/scratch-file.ts';
import { TextList } from '../../../storage/text-list.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { Cell, Row } from '../table.ts';
import { errorCell, joinRuns, type MergedRange, RowCollector, type TextRun, unsavedFormula } from './cells.ts';
import { MAX_SHEETS, type Sheet } from './sheet-table.ts';
import { type CellStyle, numberCell, stylesOf } from './xlsx-styles.ts';
import type { Zip } from './zip.ts';

export const XLSX_WORKBOOK = 'xl/workbook.xml';
const MAX_MERGED_RANGES = 500_000;
const MAX_SHARED_STRINGS = 20_000_000;

interface Book {
  readonly zip: Zip;
  readonly strings: TextList;
  readonly styles: CellStyle[];
  is1904: boolean;
  /** Set by libraries that write formulas without calculating them, and save 0 as the value. */
  isUncalculated: boolean;
}

/** The sheets of an xlsx file. Their rows are streamed, and the shared strings kept on disk. */
export async function xlsxSheets(zip: Zip, scratch: Scratch): Promise<Sheet[]> {
  const parts = new Map<string | undefined, { type?: string; path: string }>();
  await zip.parse('xl/_rels/workbook.xml.rels', {
    open(_, { Id, Type, Target }) {
      if (Target && parts.size < 2 * MAX_SHEETS)
        parts.set(Id, { type: Type, path: posix.resolve('/xl', Target).slice(1) });
    },
  });
  const pathOf = (type: string): string => [...parts.values()].find((part) => part.type?.endsWith(type))?.path ?? '';
  const strings = new TextList(scratch.file());
  const book: Book = {
    zip,
    strings,
    styles: await stylesOf(zip, pathOf('/styles')),
    is1904: false,
    isUncalculated: false,
  };
  await zip.parse(
    pathOf('/sharedStrings'),
    richText('si', (text) => {
      if (strings.push(text) > MAX_SHARED_STRINGS)
        throw invalidFile('The workbook has too many texts. Save it as CSV.');
    }),
  );

  const sheets: Sheet[] = [];
  await zip.parse(XLSX_WORKBOOK, {
    open(element, attributes) {
      if (element === 'workbookPr') book.is1904 = /^(1|true)$/.test(attributes.date1904 ?? '');
      if (element === 'calcPr') book.isUncalculated = /^(1|true)$/.test(attributes.fullCalcOnLoad ?? '');
      if (element !== 'sheet' || sheets.length >= MAX_SHEETS) return;
      const path = parts.get(Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1])?.path ?? '';
      let merged: Map<number, MergedRange[]> | undefined;
      sheets.push({
        name: attributes.name ?? '',
        isHidden: /hidden/i.test(attributes.state ?? ''),
        async *rows() {
          merged ??= await mergedRanges(zip, path);
          yield* rowsOf(book, path, merged);
        },
      });
    },
  });
  return sheets;
}

/** The ranges that are merged downwards, by their first line. They follow the rows, so the text is searched for them. */
async function mergedRanges(zip: Zip, path: string): Promise<Map<number, MergedRange[]>> {
  const ranges = new Map<number, MergedRange[]>();
  let [rest, count] = ['', 0];
  for await (const chunk of zip.chunks(path)) {
    const text = rest + chunk;
    for (const { 1: start, 2: first, 3: last, 0: match, index } of text.matchAll(
      /mergeCell\s{1,9}ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']/g,
    )) {
      if (index + match.length <= rest.length || first === last) continue;
      if (++count > MAX_MERGED_RANGES) throw invalidFile('The sheet has too many merged cells. Unmerge them.');
      const range = { column: columnOf(start) ?? 0, lastLine: Number(last) };
      if (!ranges.get(Number(first))?.push(range)) ranges.set(Number(first), [range]);
    }
    rest = text.slice(-60);
  }
  return ranges;
}

/** Joins the runs of each `container`, without the reading aids of Japanese text. */
function richText(container: string, take: (text: string) => void): Required<Omit<XmlHandler, 'text'>> {
  const runs: TextRun[] = [];
  let [isPhonetic, isSuperscript] = [false, false];
  return {
    open(element, { val }) {
      if (element === 'rPh') isPhonetic = true;
      if (element === 'vertAlign') isSuperscript = val === 'superscript';
    },
    close(element, text) {
      if (element === 'rPh') isPhonetic = false;
      if (element === 't' && !isPhonetic) runs.push({ text, isSuperscript });
      if (element === 'r') isSuperscript = false;
      if (element !== container) return;
      const whole = joinRuns(runs.splice(0)).replace(/\r\n?/g, '\n');
      take(
        whole
          .replace(/_x000D_\n?/gi, '\n')
          .replace(/_x([0-9a-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))),
      );
    },
  };
}

async function* rowsOf(book: Book, path: string, merged: Map<number, MergedRange[]>): AsyncGenerator<Row[]> {
  const collector = new RowCollector();
  let row: { line: number; cells: Cell[]; indents?: number[]; outlineLevel?: number } = { line: 0, cells: [] };
  let cell: Record<string, string> = {};
  let [column, isFormula, value]: [number, boolean, string | undefined] = [-1, false, undefined];
  const inline = richText('is', (text) => {
    value = text;
  });
  const handler: XmlHandler = {
    open(element, attributes) {
      inline.open(element, attributes);
      if (element === 'f') isFormula = true;
      if (element === 'c')
        [cell, column, isFormula, value] = [attributes, columnOf(attributes.r) ?? column + 1, false, undefined];
      if (element !== 'row') return;
      row = {
        line: Number(attributes.r) || row.line + 1,
        cells: [],
        outlineLevel: Number(attributes.outlineLevel) || undefined,
      };
      column = -1;
    },
    close(element, text) {
      inline.close(element, text);
      if (element === 'v') value = text;
      if (element === 'row') collector.add(row, merged.get(row.line));
      if (element !== 'c') return;
      const isUnsaved =
        isFormula && (value ? book.isUncalculated && value === '0' : cell.t !== 'str' || value === undefined);
      if (!value && !isUnsaved) return;
      const style = book.styles[Number(cell.s ?? 0)];
      if (isUnsaved) row.cells[column] = unsavedFormula(row.line, column);
      else
        row.cells[column] =
          cell.t === 'e' ? errorCell(row.line, column, value ?? '') : cellOf(book, cell.t, style, value ?? '');
      if (style?.indent) row.indents = Object.assign(row.indents ?? [], { [column]: style.indent });
    },
  };
  for await (const _ of book.zip.steps(path, handler)) yield collector.take();
}

function cellOf({ strings, is1904 }: Book, type: string | undefined, style: CellStyle | undefined, text: string): Cell {
  if (type === 's') return strings.get(Number(text)) || undefined;
  if (type === 'b') return text === '1' ? 'true' : 'false';
  if (type === 'd') return text.replace(/T00:00:00(\.0+)?Z?$/, '');
  return type === undefined || type === 'n' ? numberCell(text, style, is1904) : text;
}
