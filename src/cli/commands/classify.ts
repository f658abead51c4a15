import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { type Candidate, type Classification, classifier } from '../../search/classify.ts';
import { guarded } from '../../transfer/formats/formula-guard.ts';
import type { TableOptions, TextTable } from '../../transfer/read-table.ts';
import { fileAt } from '../../transfer/streams.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note } from '../output.ts';
import { withProgress } from '../progress-bar.ts';
import { catchUpOrWarn } from './search.ts';

interface ClassifyOptions extends TableOptions {
  under?: string;
  type?: string;
}

type Answered = readonly [row: string[], Classification];

const COLUMNS = ['id', 'external_id', 'title_path', 'score'];

export function addClassifyCommand(program: Command): void {
  program
    .command('classify')
    .summary('find the best folder for each row of a table')
    .description('Writes the table as CSV, with the best folder and the runner-up for the text in one column.')
    .argument('<file>', 'CSV, TSV or a workbook; "-" reads standard input')
    .requiredOption('--column <column>', 'the header, or the number, of the column with the text')
    .option('--under <folder>', 'only its descendants')
    .option('--type <type>', 'only folders of this node type and its subtypes')
    .option('--encoding <name>', 'of the file, where it is not told rightly')
    .option('--delimiter <character>', 'between its cells, where it is not told rightly')
    .option('--sheet <name>', 'of a workbook')
    .addHelpText('after', examples('classify products.csv --column Name > filed.csv'))
    .action(action(classify));
}

async function classify(context: Context, path: string, { under, type, ...options }: ClassifyOptions): Promise<void> {
  const { app, caller, dim } = context;
  const { readTable } = await import('../../transfer/read-table.ts');
  const scope = { under: under && (await context.ref(under)), type };
  const classifyAll = classifier((query) => app.search.search(caller, dim, { ...query, ...scope }));
  await readTable(fileAt(path).content, options, async (table) => {
    await catchUpOrWarn(context);
    let [total, done, found] = [0, 0, 0];
    for await (const rows of table.rows()) total += rows.length;
    await withProgress('Classifying', (report) => {
      async function* answered(): AsyncGenerator<Answered> {
        for await (const rows of table.rows()) {
          let at = 0;
          for await (const answer of classifyAll(rows.map((row) => row[table.column] ?? ''))) {
            if (answer.best) found++;
            report({ done: ++done, total });
            yield [rows[at++] as string[], answer];
          }
        }
      }
      return pipeline((context.json ? asJson : asCsv)(table, answered()), process.stdout, { end: false });
    });
    if (!context.json) note(`Found a folder for ${found.toLocaleString('en')} of ${counted(total, 'row')}.`);
  });
}

async function* asCsv({ headers }: TextTable, answered: AsyncIterable<Answered>): AsyncGenerator<string> {
  const { stringify } = await import('csv-stringify/sync');
  const line = (cells: readonly string[]): string =>
    stringify([cells.map((cell) => (/^-\d[\d.,]*$/.test(cell) ? cell : guarded(cell)))]);
  const cellsOf = (folder: Candidate | null): string[] =>
    folder ? [folder.id, folder.externalId ?? '', folder.titlePath, String(folder.score)] : COLUMNS.map(() => '');
  yield line([...headers, ...['folder', 'runner_up'].flatMap((which) => COLUMNS.map((name) => `${which}_${name}`))]);
  for await (const [row, { best, runnerUp }] of answered) yield line([...row, ...cellsOf(best), ...cellsOf(runnerUp)]);
}

async function* asJson({ column }: TextTable, answered: AsyncIterable<Answered>): AsyncGenerator<string> {
  let before = '';
  yield '[';
  for await (const [row, answer] of answered) {
    yield `${before}\n${JSON.stringify({ text: row[column], ...answer })}`;
    before = ',';
  }
  yield '\n]\n';
}
