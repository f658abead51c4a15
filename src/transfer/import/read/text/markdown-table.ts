import { invalidFile } from '../../diagnostics.ts';
import { tableOf } from '../find-header.ts';
import type { TextFormat } from '../input.ts';
import { type Row, sampleOf } from '../table.ts';
import type { TextFile } from './text-file.ts';

/** The one table of a Markdown text. */
export const markdownTable: TextFormat = {
  name: 'markdown',
  detect({ text, headLines, options }) {
    if (!headLines.some((line, at) => isRule(line) && headLines[at - 1]?.includes('|'))) return undefined;
    const around = headLines.filter((line) => !line.includes('|') && !/^(#|```)/.test(line)).length;
    if (around > Math.max(5, headLines.length / 2))
      throw invalidFile(
        'This is a Markdown document. If one of its tables has the folders, copy that to a file of its own.',
      );
    const rows = (): AsyncGenerator<Row[]> => rowsOf(text);
    return {
      certainty: 'certain',
      reason: 'A rule of dashes and bars stands below a header',
      async open() {
        const sample = await sampleOf(rows, 200);
        const table = await tableOf('markdown', rows, sample, options);
        return around === 0 ? table : { ...table, warnings: ['The text around the Markdown table was left out'] };
      },
    };
  },
};

function isRule(line: string): boolean {
  return /^[-|:\s]+$/.test(line) && line.includes('|') && line.includes('-');
}

async function* rowsOf(text: TextFile): AsyncGenerator<Row[]> {
  let rules = 0;
  for await (const batch of text.lines()) {
    yield batch.flatMap(({ line, text: source }) => {
      if (isRule(source) && rules++ > 0)
        throw invalidFile('The Markdown has several tables. Copy the one with the folders to a file of its own.', line);
      if (isRule(source) || !source.includes('|')) return [];
      const cells = source
        .trim()
        .replace(/^\||(?<!\\)\|$/g, '')
        .split(/(?<!\\)\|/);
      return [
        {
          line,
          cells: cells.map((cell) =>
            cell
              .trim()
              .replaceAll('\\|', '|')
              .replace(/^(\*\*|`)(.+)\1$/, '$2'),
          ),
        },
      ];
    });
  }
}
