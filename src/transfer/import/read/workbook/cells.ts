import { addressOf } from '../../../formats/cell-address.ts';
import { invalidFile } from '../../diagnostics.ts';
import { type Cell, FaultyCell, MAX_COLUMNS, type Row } from '../table.ts';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** Shared strings and repeated cells let a few bytes of a workbook stand for much text. This bounds one batch. */
const MAX_BATCH_WEIGHT = 64 * 1024 * 1024;

/** A part of a cell's text with a style of its own. */
export interface TextRun {
  readonly text: string;
  readonly isSuperscript: boolean;
}

/** Joins a cell's runs. A superscript at the end marks a footnote and is dropped, unless it is as in m², 1st or TM. */
export function joinRuns(runs: readonly TextRun[]): string {
  const lastPlain = runs.findLastIndex(({ text, isSuperscript }) => !isSuperscript && /\S/.test(text));
  let whole = '';
  for (const [at, { text, isSuperscript }] of runs.entries()) {
    const before = runs[at - 1]?.text.slice(-4) ?? '';
    const isPower = /^\d$/.test(text.trim()) && /(^|[^\p{L}])([kcdm]?m|ft|in|yd|10)$/u.test(before);
    const isWordEnd = /^(st|nd|rd|th|er|re|e|ème|o|a)$/.test(text.trim()) && /[\dIVX]$/.test(before);
    if (!isSuperscript || lastPlain < 0 || isWordEnd || /^[®™©]/.test(text)) whole += text;
    else if (text.trim() === 'TM') whole += text.replace('TM', '™');
    else if (isPower || at < lastPlain) whole += text.replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)] ?? digit);
  }
  return whole;
}

export function errorCell(line: number, column: number, error: string): FaultyCell {
  return new FaultyCell(error, `The cell ${addressOf(line, column)} has the error ${error.slice(0, 40)}. Correct it.`);
}

export function unsavedFormula(line: number, column: number): FaultyCell {
  const cure = 'Open the workbook in a spreadsheet, and save it.';
  return new FaultyCell('=', `The cell ${addressOf(line, column)} has a formula without a saved value. ${cure}`);
}

/** A range of cells that shows the value of its first one. */
export interface MergedRange {
  readonly column: number;
  readonly lastLine: number;
}

/** Collects a sheet's rows into batches. A cell that is merged downwards counts in each of its rows. */
export class RowCollector {
  #rows: Row[] = [];
  #weight = 0;
  readonly #merged = new Map<number, { cell: Cell; lastLine: number }>();

  /** `ranges` start in this row. A row with no cell of its own is left out. */
  add(row: Row & { cells: Cell[] }, ranges: readonly MergedRange[] = []): void {
    const { line, cells } = row;
    if (!cells.some((cell) => cell !== undefined && (typeof cell !== 'string' || /\S/.test(cell)))) return;
    if (cells.length > MAX_COLUMNS)
      throw invalidFile(`The row has ${cells.length} columns; the limit is ${MAX_COLUMNS}.`, line);
    for (const [column, { cell, lastLine }] of this.#merged) {
      if (line > lastLine) this.#merged.delete(column);
      else cells[column] ??= cell;
    }
    for (const { column, lastLine } of ranges)
      if (cells[column] !== undefined) this.#merged.set(column, { cell: cells[column], lastLine });
    this.#weight += cells.reduce<number>(
      (sum, cell) => sum + (typeof cell === 'string' ? cell.length : 0),
      8 * cells.length,
    );
    if (this.#weight > MAX_BATCH_WEIGHT)
      throw invalidFile('The workbook repeats too many or too long cells. Save it as CSV.', line);
    this.#rows.push({ ...row, cells: [...cells] });
  }

  take(): Row[] {
    this.#weight = 0;
    return this.#rows.splice(0);
  }
}
