import { LIMITS } from '../../../common/limits.ts';
import type { Json } from '../../../tree/model/model.ts';
import type { DetectedFormat } from '../../result.ts';

/** Enough for a title and every property in twenty languages. */
export const MAX_COLUMNS = LIMITS.properties * 20;
const SAMPLE_WEIGHT = 8 * 1024 * 1024;

/** A workbook's cell whose value (`text`, such as an ISO date) is displayed in a format. A title takes what is shown. */
export class Formatted {
  constructor(
    readonly text: string,
    readonly shown: () => string = () => text,
  ) {}

  toJSON(): Json {
    return this.text;
  }
}

/** A number that its file writes in a way of its own, such as `007` or `1.10`. As an id, that text counts. */
export class Numeral extends Formatted {
  constructor(
    text: string,
    readonly value: number,
    shown?: () => string,
  ) {
    super(text, shown);
  }

  override toJSON(): number {
    return this.value;
  }
}

/** A workbook's cell that has no value: an error, or a formula that was never calculated. */
export class FaultyCell extends Formatted {
  constructor(
    text: string,
    readonly fault: string,
  ) {
    super(text);
  }
}

export type Cell = Json | Formatted | undefined;

export interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
  /** In a nested file: the row's own number, and that of the row that holds it. */
  readonly nest?: { readonly own: number; readonly parent: number | null };
  /** In a workbook: the indent of each cell's style, by column. */
  readonly indents?: readonly number[];
  /** In a workbook: the number of row groups that the row is in. */
  readonly outlineLevel?: number;
}

/** Reads a file's rows from the start, in batches, each time that it is called. */
export type Rows = () => AsyncIterable<Row[]>;

/** What most formats turn a file into. A layout then says where each row belongs. */
export interface Table {
  readonly format: DetectedFormat['format'];
  readonly headers: readonly string[];
  readonly rows: Rows;
  /** The same rows with the spaces at the start of their cells, where `rows` drops them. */
  readonly untrimmedRows?: Rows;
  readonly isNested?: boolean;
  /** Set when no header was recognised: the refusal to give unless the values alone show a layout. */
  readonly unknownHeader?: Error;
  /** What the format left out or assumed. */
  readonly warnings?: readonly string[];
}

export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell.trim();
  if (cell instanceof Formatted) return cell.text;
  return cell === undefined || cell === null ? '' : JSON.stringify(cell);
}

/** The cell as a person sees it, as in `Mar 2024` or `50%`. */
export function shownTextOf(cell: Cell): string {
  return cell instanceof Formatted ? cell.shown() : textOf(cell);
}

export function filledCells({ cells }: Row): number {
  return cells.filter((cell) => textOf(cell) !== '').length;
}

/** The first `count` rows, or fewer if they are very large. */
export async function sampleOf(rows: Rows, count: number): Promise<Row[]> {
  const sample: Row[] = [];
  let weight = 0;
  for await (const batch of rows()) {
    for (const row of batch) {
      weight += row.cells.reduce<number>((sum, cell) => sum + textOf(cell).length, 8 * row.cells.length);
      if (sample.push(row) >= count || weight > SAMPLE_WEIGHT) return sample;
    }
  }
  return sample;
}

export function isObject(value: unknown): value is Record<string, Cell> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Formatted);
}

/** `value` with plain numbers throughout. */
export function plain(value: unknown): unknown {
  return typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
}
