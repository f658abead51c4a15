import { quote } from '../../../../common/errors.ts';
import type { ImportOptions } from '../../../options.ts';
import { invalidFile } from '../../diagnostics.ts';
import { isFence } from '../find-header.ts';
import type { Row, Table } from '../table.ts';
import type { Line } from './text-file.ts';

const ID_MARKS = [/^([^\s>]+)\s+:\s+(.+)$/s, /^([^\s>]+)\s+[-–]\s+(.+)$/s];

/** A list of paths, with or without an id before each, or an outline of indented titles. */
export async function listTable(read: () => AsyncIterable<Line[]>, options: ImportOptions): Promise<Table> {
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of read()) yield batch.filter(({ text }) => !/^#(\s|#|$)/.test(text) && !isFence(text));
  }
  const { count, marked, indented, paths, indents } = await statisticsOf(lines());
  if (indented > 1 && indents > 1 && paths * 4 < indented) {
    return { format: 'list', headers: ['title'], isNested: true, rows: () => outlineRows(lines()) };
  }
  // A title may hold " - " too, so it marks ids only where nearly all lines have it.
  const mark = options.id === 'none' ? undefined : ID_MARKS.find((_, at) => (marked[at] ?? 0) >= count * 0.75);
  const cellsOf = ({ line, text }: Line): string[] => {
    const cells = mark ? mark.exec(text.trim())?.slice(1) : [text];
    if (cells) return cells;
    const cure = 'Give it one, or give --id none if the lines have no ids.';
    throw invalidFile(`${quote(text)} has no id, as the other lines do. ${cure}`, line);
  };
  return {
    format: 'list',
    headers: mark ? ['id', 'path'] : ['path'],
    async *rows() {
      for await (const batch of lines()) yield batch.map((line) => ({ line: line.line, cells: cellsOf(line) }));
    },
  };
}

interface LineStatistics {
  count: number;
  marked: number[];
  indented: number;
  /** How many different depths of indentation there are. */
  indents: number;
  paths: number;
}

async function statisticsOf(lines: AsyncIterable<Line[]>): Promise<LineStatistics> {
  const found: LineStatistics = { count: 0, marked: ID_MARKS.map(() => 0), indented: 0, indents: 0, paths: 0 };
  const indents = new Set<number>();
  for await (const batch of lines) {
    for (const { text } of batch) {
      found.count += 1;
      found.marked = ID_MARKS.map((mark, at) => (found.marked[at] ?? 0) + Number(mark.test(text.trim())));
      indents.add(indentOf(text));
      if (indentOf(text) === 0) continue;
      found.indented += 1;
      if (/[>/]/.test(text)) found.paths += 1;
    }
  }
  return { ...found, indents: indents.size };
}

async function* outlineRows(lines: AsyncIterable<Line[]>): AsyncGenerator<Row[]> {
  const open: Line[] = [];
  for await (const batch of lines) {
    yield batch.map((line) => {
      while (open.length > 0 && indentOf(open.at(-1)?.text ?? '') >= indentOf(line.text)) open.pop();
      const nest = { own: line.line, parent: open.at(-1)?.line ?? null };
      open.push(line);
      return { line: line.line, cells: [line.text.replace(/^\s*[-*•]\s+/, '')], nest };
    });
  }
}

function indentOf(text: string): number {
  return text.slice(0, text.search(/\S/)).replaceAll('\t', '    ').length;
}
