import type { XmlHandler } from '../../../../formats/xml.ts';
import { type Cell, Formatted, MAX_COLUMNS, Numeral, type Row } from '../table.ts';
import { errorCell, joinRuns, type MergedRange, RowCollector, type TextRun, unsavedFormula } from './cells.ts';
import { MAX_SHEETS, type Sheet } from './sheet-table.ts';
import type { Zip } from './zip.ts';

export const ODS_CONTENT = 'content.xml';
const MAX_STYLES = 65_536;
/** A filled row is repeated at most this often. More copies would be the same folder again. */
const MAX_REPEATS = 100;
const MILLIMETRES: Record<string, number> = { mm: 1, cm: 10, in: 25.4, pt: 0.353 };

interface Style {
  indent?: number;
  isSuperscript?: boolean;
  isHidden?: boolean;
}

/** The sheets of an OpenDocument spreadsheet. Other OpenDocument files have none. */
export async function odsSheets(zip: Zip): Promise<Sheet[]> {
  const styles = new Map<string | undefined, Style>();
  const sheets: Sheet[] = [];
  let style: Style = {};
  let isSpreadsheet = false;
  await zip.parse(ODS_CONTENT, {
    open(element, attributes) {
      isSpreadsheet ||= element === 'spreadsheet';
      if (element === 'style') style = {};
      if (element === 'style' && styles.size < MAX_STYLES) styles.set(attributes['style:name'], style);
      if (element === 'paragraph-properties') style.indent = lengthOf(attributes['fo:margin-left']);
      if (element === 'text-properties')
        style.isSuperscript = /^(super|[1-9])/.test(attributes['style:text-position'] ?? '');
      if (element === 'table-properties') style.isHidden = attributes['table:display'] === 'false';
      if (element !== 'table' || !isSpreadsheet || sheets.length >= MAX_SHEETS) return;
      const index = sheets.length;
      const isHidden = !!styles.get(attributes['table:style-name'])?.isHidden;
      sheets.push({ name: attributes['table:name'] ?? '', isHidden, rows: () => rowsOf(zip, index, styles) });
    },
  });
  return sheets;
}

async function* rowsOf(zip: Zip, index: number, styles: Map<string | undefined, Style>): AsyncGenerator<Row[]> {
  const collector = new RowCollector();
  let [sheet, line, column, groups, rowRepeats, paragraphs] = [-1, 1, 0, 0, 1, 0];
  let [cells, indents, ranges, runs]: [Cell[], number[], MergedRange[], TextRun[]] = [[], [], [], []];
  let cell: Record<string, string> = {};
  let [isInParagraph, isInComment, isSuperscript] = [false, false, false];
  const columnStyles: (string | undefined)[] = [];
  const count = (text: string | undefined): number => Math.max(1, Math.floor(Number(text)) || 1);
  const write = (text: string): void => {
    if (isInParagraph && !isInComment) runs.push({ text, isSuperscript });
  };
  const endCell = (isCovered: boolean): void => {
    const value = isCovered ? undefined : cellOf(cell, joinRuns(runs), line, column);
    const [repeats, rows] = [count(cell['table:number-columns-repeated']), count(cell['table:number-rows-spanned'])];
    for (let at = column; value !== undefined && at < Math.min(column + repeats, MAX_COLUMNS + 1); at++) {
      cells[at] = value;
      indents[at] = styles.get(cell['table:style-name'] ?? columnStyles[at])?.indent ?? 0;
    }
    if (rows > 1) ranges.push({ column, lastLine: line + rows - 1 });
    column += repeats;
  };
  const handler: XmlHandler = {
    open(element, attributes) {
      if (element === 'table') sheet += 1;
      if (sheet !== index) return;
      if (element === 'table-column') {
        const repeats = Math.min(count(attributes['table:number-columns-repeated']), MAX_COLUMNS - columnStyles.length);
        columnStyles.push(...Array(repeats).fill(attributes['table:default-cell-style-name']));
      }
      if (element === 'table-row-group') groups += 1;
      if (element === 'table-row')
        [cells, indents, ranges, column, rowRepeats] = [[], [], [], 0, count(attributes['table:number-rows-repeated'])];
      if (element.endsWith('table-cell')) [cell, runs, paragraphs] = [attributes, [], 0];
      if (element === 'annotation') isInComment = true;
      if (element === 'span') isSuperscript = !!styles.get(attributes['text:style-name'])?.isSuperscript;
      if (element === 'p') isInParagraph = true;
      if (element === 'line-break' || (element === 'p' && !isInComment && paragraphs++ > 0)) write('\n');
      if (element === 's') write(' '.repeat(Math.min(count(attributes['text:c']), 500)));
      if (element === 'tab') write('\t');
    },
    text: (text) => sheet === index && write(text),
    close(element) {
      if (sheet !== index) return;
      if (element === 'table-row-group') groups -= 1;
      if (element === 'annotation') isInComment = false;
      if (element === 'span') isSuperscript = false;
      if (element === 'p') isInParagraph = false;
      if (element.endsWith('table-cell')) endCell(element !== 'table-cell');
      if (element !== 'table-row') return;
      for (let at = 0; at < Math.min(rowRepeats, MAX_REPEATS); at++)
        collector.add({ line: line + at, cells, indents, outlineLevel: groups }, ranges);
      line += rowRepeats;
    },
  };
  for await (const _ of zip.steps(ODS_CONTENT, handler)) {
    yield collector.take();
    if (sheet > index) return;
  }
}

/** ODS stores what a cell shows beside its value. */
function cellOf(attributes: Record<string, string>, shown: string, line: number, column: number): Cell {
  const type = attributes['office:value-type'];
  const isFormula = attributes['table:formula'] !== undefined;
  if (attributes['calcext:value-type'] === 'error' || (isFormula && /^(#[A-Z/0]+[!?]?|Err:\d+)$/.test(shown)))
    return errorCell(line, column, shown);
  if (isFormula && type === undefined && shown === '' && attributes['office:string-value'] === undefined)
    return unsavedFormula(line, column);
  if (type === 'boolean') return attributes['office:boolean-value'];
  if (type === 'date') {
    const date = (attributes['office:date-value'] ?? shown).replace(/T00:00:00$/, '');
    return new Formatted(date, () => shown || date);
  }
  const value = Number(attributes['office:value']);
  if (!Number.isFinite(value) || type === 'string') return shown || undefined;
  const spelling = /^\d+(\.\d+)?$/.test(shown) && Number(shown) === value ? shown : String(value);
  return new Numeral(spelling, value, () => shown || spelling);
}

/** A length in whole millimetres. */
function lengthOf(text = ''): number {
  return Math.round(Number.parseFloat(text) * (MILLIMETRES[text.slice(-2)] ?? 1)) || 0;
}
