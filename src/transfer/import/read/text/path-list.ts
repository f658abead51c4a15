import { quote } from '../../../../common/errors.ts';
import type { ImportOptions } from '../../../options.ts';
import { invalidFile } from '../../diagnostics.ts';
import { isFence } from '../find-header.ts';
import type { TextFormat } from '../input.ts';
import type { Table } from '../table.ts';
import type { Line, Lines } from './text-file.ts';

const ID_MARKS = [/^([^\s>]+)\s+:\s+(\S.*)$/s, /^([^\s>]+)\s+[-–]\s+(\S.*)$/s];
/** How `find .` starts each path. */
const CURRENT_DIRECTORY = /^\.([/\\]|$)/;

/** One path on each line, with or without an id before it. */
export const pathList: TextFormat = {
  name: 'path list',
  detect: ({ text, options }) => ({
    certainty: 'fallback',
    reason: 'The text has no other structure',
    open: () => pathTable(() => text.lines(), options),
  }),
};

export function isComment(text: string): boolean {
  return /^#(\s|#|$)/.test(text) || isFence(text);
}

export async function pathTable(all: Lines, options: ImportOptions): Promise<Table> {
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of all()) yield batch.filter(({ text }) => !isComment(text) && text.trim() !== '.');
  }
  let [count, relative, bullets, marked] = [0, 0, 0, ID_MARKS.map(() => 0)];
  for await (const batch of lines()) {
    count += batch.length;
    relative += batch.filter(({ text }) => CURRENT_DIRECTORY.test(text)).length;
    bullets += batch.filter(({ text }) => /^[-*•]\s/.test(text)).length;
    marked = ID_MARKS.map((mark, at) => (marked[at] ?? 0) + batch.filter(({ text }) => mark.test(text.trim())).length);
  }
  // A title may hold " - " too, so it marks ids only where nearly all lines have it.
  const mark = options.id === 'none' ? undefined : ID_MARKS.find((_, at) => (marked[at] ?? 0) >= count * 0.75);
  const cellsOf = ({ line, text }: Line): string[] => {
    if (relative === count) return [text.replaceAll('\\', text[1] === '\\' ? '/' : '\\\\').slice(1)];
    if (bullets === count) return [text.slice(2)];
    const cells = mark ? mark.exec(text.trim())?.slice(1) : [text];
    if (cells) return cells;
    const cure = 'Give it one, or give --id none if the lines have no ids.';
    throw invalidFile(`${quote(text)} has no id, as the other lines do. ${cure}`, line);
  };
  return {
    format: 'list',
    headers: mark && relative < count && bullets < count ? ['id', 'path'] : ['path'],
    async *rows() {
      for await (const batch of lines()) yield batch.map((line) => ({ line: line.line, cells: cellsOf(line) }));
    },
  };
}
