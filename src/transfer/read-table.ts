import { columnIndex } from './import/columns/headers.ts';
import { invalidFile } from './import/diagnostics.ts';
import { openContent } from './import/read/formats.ts';
import { shownTextOf } from './import/read/table.ts';
import { unpack } from './import/read/unpack.ts';
import type { ImportOptions } from './options.ts';
import { Scratch } from './storage/scratch-file.ts';
import type { Bytes } from './streams.ts';

export interface TableOptions extends Pick<ImportOptions, 'encoding' | 'delimiter' | 'sheet'> {
  /** A column that the table must have, by header or by number from 1. It tells the header from titles above it. */
  readonly column: string;
}

export interface TextTable {
  readonly headers: readonly string[];
  /** The index of the column that the options name. */
  readonly column: number;
  /** Reads the rows that are not empty, in batches, from the start at each call. Each has a cell for every header. */
  rows(): AsyncIterable<string[][]>;
}

/** Opens any table that an import reads, as text. The table is valid until `use` settles. */
export function readTable<T>(
  content: Bytes,
  { column, ...rest }: TableOptions,
  use: (table: TextTable) => Promise<T>,
): Promise<T> {
  return Scratch.during(async (scratch) => {
    const { content: table } = await openContent({
      file: await unpack(content, scratch),
      scratch,
      options: { ...rest, title: column },
    });
    if ('stage' in table) throw invalidFile('This is a tree, not a table. Give a CSV, xlsx or ODS file.');
    const { headers } = table;
    return use({
      headers,
      column: columnIndex(headers, column),
      async *rows() {
        for await (const batch of table.rows())
          yield batch.map(({ cells }) => headers.map((_, index) => shownTextOf(cells[index])));
      },
    });
  });
}
