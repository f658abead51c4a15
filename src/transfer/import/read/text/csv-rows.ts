import { CsvError, Parser } from 'csv-parse';
import { unguarded } from '../../../formats/formula-guard.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { Row } from '../table.ts';

const ROW_BYTES = 16 * 1024 * 1024;

/** Takes each record as it is parsed, with none of a stream's queueing. */
class RowParser extends Parser {
  rows: Row[] = [];
  line = 1;

  override push(cells: string[] | null): boolean {
    if (!cells) return super.push(null);
    if (cells.some((cell) => /\S/.test(cell))) this.rows.push({ line: this.line, cells: cells.map(unguarded) });
    this.line += 1;
    for (const cell of cells) if (cell.includes('\n')) this.line += cell.split('\n').length - 1;
    return true;
  }
}

/** The rows that are not empty. The text's line ends must be `\n`. */
export async function* csvRows(
  chunks: AsyncIterable<string> | string[],
  delimiter: string,
  { keepsIndents = false } = {},
): AsyncGenerator<Row[]> {
  const parser = new RowParser({
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: !keepsIndents,
    rtrim: true,
    max_record_size: ROW_BYTES,
  });
  // The callbacks below get the error.
  parser.on('error', () => {});
  const settled = (act: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => act((error) => (error ? reject(error) : resolve())));
  // The parser's own limit counts only the text of the cells, and not their number.
  let openLength = 0;
  try {
    for await (const chunk of chunks) {
      const { line } = parser;
      await settled((done) => parser.write(chunk, done));
      openLength = parser.line === line ? openLength + chunk.length : 0;
      if (openLength > ROW_BYTES) throw new CsvError('CSV_MAX_RECORD_SIZE', 'The row is too long.');
      yield parser.rows.splice(0);
    }
    await settled((done) => parser.end(done));
    yield parser.rows.splice(0);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    yield parser.rows.splice(0);
    const cure = 'Put the whole cell in quotes, and write a quote inside it twice.';
    const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? 'The row is too long, or a quote' : 'A quote';
    throw invalidFile(`${cause} that opens a cell does not close it. ${cure}`, parser.line);
  }
}
