import type { ImportOptions } from '../../options.ts';
import type { DetectedFormat } from '../../result.ts';
import type { Scratch } from '../../storage/scratch-file.ts';
import type { Column } from '../columns/columns.ts';
import { compact } from '../columns/headers.ts';
import { titleCandidates } from '../columns/infer-columns.ts';
import type { Detector } from '../detection.ts';
import { type Row, type Rows, type Table, textOf } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import type { RowReader } from './row-reader.ts';

type Role = Column['role'];

/** The number of first rows from which the layouts judge a table. */
export const SAMPLE_ROWS = 2000;

/** How one table says where each row belongs. */
export interface Layout {
  /** Stages the row below its parent. Rows come in the order of the file. */
  place(row: Row, reader: RowReader): void;
  /** What parts the steps of a path or a code. */
  readonly separator?: string;
  /** The rows to read in place of the table's. */
  readonly rows?: Rows;
}

export type LayoutDetector = Detector<TableView, Layout, DetectedFormat['layout']>;

/** The roles that say where a row belongs. One layout uses one of them, and leaves the others out. */
const PLACING_ROLES: readonly Role[] = ['parent', 'path', 'parentPath', 'level'];

/** A table with its first rows and the roles of its columns, from which the layouts judge whether they fit. */
export class TableView {
  readonly #values = new Map<Column | undefined, string[]>();

  constructor(
    readonly table: Table,
    readonly sample: readonly Row[],
    readonly columns: Column[],
    readonly stager: FileStager,
    readonly scratch: Scratch,
  ) {}

  get options(): ImportOptions {
    return this.stager.options;
  }

  /** Whether `--layout` names the layout, which then asks for no evidence. */
  get isStated(): boolean {
    return this.options.layout !== undefined;
  }

  /** Whether the sample is the whole table. */
  get isWhole(): boolean {
    return this.sample.length < SAMPLE_ROWS;
  }

  /** The column of titles, or the one that will most likely become it. */
  get likelyTitle(): Column | undefined {
    return this.first('title') ?? titleCandidates(this)[0];
  }

  all(role: Role): Column[] {
    return this.columns.filter((column) => column.role === role);
  }

  first(role: Role): Column | undefined {
    return this.columns.find((column) => column.role === role);
  }

  has(role: Role): boolean {
    return this.first(role) !== undefined;
  }

  /** The first column without a role whose header, in lower case and without spaces or marks, matches. */
  propertyNamed(pattern: RegExp): Column | undefined {
    return this.all('property').find(({ name }) => pattern.test(compact(name)));
  }

  /** The column's text in each row of the sample. */
  values(column: Column | undefined): string[] {
    const values = this.#values.get(column) ?? this.sample.map((row) => textIn(row, column));
    this.#values.set(column, values);
    return values;
  }

  /** Reads the column's texts from the whole table, in batches. */
  reader(column: Column | undefined): () => AsyncIterable<string[]> {
    const { rows } = this.table;
    return async function* () {
      for await (const batch of rows()) yield batch.map((row) => textIn(row, column));
    };
  }

  recast(from: Role, to: Role): void {
    for (const column of this.all(from)) column.role = to;
  }

  /** Leaves out the columns of the other layouts. */
  keepOnly(...roles: Role[]): void {
    for (const role of PLACING_ROLES) if (!roles.includes(role)) this.recast(role, 'ignored');
  }
}

export function textIn({ cells }: Row, column: Column | undefined): string {
  return column ? textOf(cells[column.at]) : '';
}
