import { BODY_FIELDS } from '../../document/body.ts';
import type { FolderDocument, TextField } from '../../document/document.ts';
import type { WordTest } from '../condition.ts';

/** Too long to be searched in a row, so they have an FTS5 table with columns and positions. */
export const BODY_COLUMNS: readonly TextField[] = BODY_FIELDS.map(({ field }) => field);

/** Only spaces part two terms. `|` has to be a term, so that no phrase reaches over it. */
const TOKENIZER = `"ascii tokenchars '|+#.-_&/:'"`;

export function createBodiesSql(table: string): string {
  return `
    CREATE VIRTUAL TABLE IF NOT EXISTS ${table}
      USING fts5(${BODY_COLUMNS}, content = '', contentless_delete = 1, tokenize = ${TOKENIZER});
    CREATE VIRTUAL TABLE IF NOT EXISTS ${table}_terms USING fts5vocab(${table}, instance)`;
}

/** In the order of `BODY_COLUMNS`; `undefined` for a document without a body. */
export function bodyOf({ search: { words } }: FolderDocument): string[] | undefined {
  return BODY_COLUMNS.some((field) => words[field]) ? BODY_COLUMNS.map((field) => words[field] ?? '') : undefined;
}

/** Selects the numbers of the rows whose field passes the test. SQLite runs it once for a statement. */
export function bodyMatchesSql(
  table: string,
  field: TextField,
  test: WordTest,
  bind: (text: string) => string,
): string {
  if (test.op === 'infix') {
    return `SELECT doc FROM ${table}_terms WHERE col = ${bind(field)} AND instr(term, ${bind(test.text)}) > 0`;
  }
  return `SELECT rowid FROM ${table}(${bind(`${field} : (${expressionOf(test)})`)})`;
}

function expressionOf(test: Exclude<WordTest, { op: 'infix' }>): string {
  if (test.op === 'oneOf') return test.terms.map(quoted).join(' OR ');
  if (test.op === 'prefix') return `${quoted(test.text)}*`;
  return test.terms.map(quoted).join(' + ') + (test.isOpen ? '*' : '');
}

/** A term in an FTS5 query. */
export function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
