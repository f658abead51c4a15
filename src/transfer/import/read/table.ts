import type { Json } from '../../../tree/model/model.ts';
import type { DetectedFormat } from '../../result.ts';

/** A number that its file writes in a way of its own, such as `007` or `1.10`. As an id or title, that text counts. */
export class Numeral {
  constructor(
    readonly text: string,
    readonly value: number,
  ) {}

  toJSON(): number {
    return this.value;
  }
}

export type Cell = Json | Numeral | undefined;

export interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
  /** In a nested file: the row's own number, and that of the row that holds it. */
  readonly nest?: { readonly own: number; readonly parent: number | null };
}

/** Reads a file's rows from the start, in batches, each time that it is called. */
export type Rows = () => AsyncIterable<Row[]>;

export interface Table {
  readonly format: DetectedFormat['format'];
  readonly headers: readonly string[];
  readonly rows: Rows;
  readonly isNested?: boolean;
}

export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell.trim();
  if (cell instanceof Numeral) return cell.text;
  return cell === undefined || cell === null ? '' : JSON.stringify(cell);
}

export function filledCells({ cells }: Row): number {
  return cells.filter((cell) => textOf(cell) !== '').length;
}

/** The first rows. */
export async function sampleOf(rows: Rows, count: number): Promise<Row[]> {
  let sample: Row[] = [];
  for await (const batch of rows()) {
    sample = sample.concat(batch);
    if (sample.length >= count) break;
  }
  return sample.slice(0, count);
}

export function isObject(value: unknown): value is Record<string, Cell> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Numeral);
}

/** `value` with plain numbers throughout. */
export function plain(value: unknown): unknown {
  return typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
}
