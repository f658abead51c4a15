import { quote } from '../../../../common/errors.ts';
import { arePaths } from '../../columns/separator.ts';
import { isCode, share } from '../../columns/values.ts';
import { invalidFile } from '../../diagnostics.ts';
import { CodeList } from '../../layouts/code-list.ts';
import type { TextFormat } from '../input.ts';
import type { Row, Table } from '../table.ts';
import { isComment } from './path-list.ts';
import type { TextFile } from './text-file.ts';

/** The lines above the first numbered one that may be a title or a header. */
const PREAMBLE_LINES = 3;

/** A code or an outline number before each title, where the codes form a hierarchy: `1 Garden`, `1.1 Tools`. */
export const numberedList: TextFormat = {
  name: 'numbered list',
  async detect({ text, headLines, options, scratch }) {
    const lines = headLines.filter((line) => !isComment(line));
    const start = lines.findIndex((line) => cellsOf(line));
    if (options.id === 'none' || start < 0 || start > PREAMBLE_LINES) return undefined;
    const numbered = lines.slice(start).map(cellsOf);
    if (share(numbered, Boolean) < 0.8 || arePaths(numbered.map((cells) => cells?.[1] ?? ''))) return undefined;
    async function* codes(): AsyncGenerator<string[]> {
      for await (const batch of text.lines()) yield batch.flatMap((line) => cellsOf(line.text)?.[0] ?? []);
    }
    const { scheme } = await CodeList.read(codes, scratch);
    // A few titles may start with numbers that look alike, as "3 Musketeers" and "30 Rock" do.
    if (!scheme || (!scheme.separator && numbered.length < 6)) return undefined;
    const table: Table = {
      format: 'list',
      headers: ['id', 'title'],
      rows: () => rowsOf(text, start),
      warnings: lines
        .slice(0, start)
        .map((line) => `${quote(line.trim())} stands above the numbered lines, and was left out`),
    };
    return { certainty: 'likely', reason: 'The lines start with codes that form a hierarchy', open: () => table };
  },
};

function cellsOf(line: string): [code: string, title: string] | undefined {
  const [, code = '', title] = /^(\S+)\s+(?:[-–:]\s+)?(\S.*)$/s.exec(line.trim().replace(/^[-*•]\s+/, '')) ?? [];
  const bare = code.replace(/[.):]$/, '');
  return title && isCode(bare) ? [bare, title] : undefined;
}

async function* rowsOf(file: TextFile, preamble: number): AsyncGenerator<Row[]> {
  let count = 0;
  for await (const batch of file.lines()) {
    yield batch.flatMap(({ line, text }) => {
      if (isComment(text) || count++ < preamble) return [];
      const cells = cellsOf(text);
      if (cells) return [{ line, cells }];
      const cure = 'Give it one, or give --id none to keep the numbers in the titles.';
      throw invalidFile(`${quote(text.trim())} has no number, as the other lines do. ${cure}`, line);
    });
  }
}
