import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { FoldexError } from '../../common/errors.ts';
import { boundHeapGrowth } from '../../transfer/heap-growth.ts';
import { EXPORT_FORMATS, type ExportOptions, type ImportInput, ImportOptions } from '../../transfer/options.ts';
import type { DetectedFormat, ImportResult } from '../../transfer/result.ts';
import { fileAt } from '../../transfer/streams.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, warn } from '../output.ts';
import { withProgress } from '../progress-bar.ts';

/** What each option takes. Their descriptions are the schema's. */
const IMPORT_FLAGS: Record<Exclude<keyof ImportOptions, 'dim'>, string> = {
  under: '<folder>',
  dryRun: '',
  update: '',
  prune: '',
  order: '',
  clearEmpty: '',
  createParents: '',
  closeGaps: '',
  layout: '<layout>',
  header: '<line>',
  idPrefix: '<prefix>',
  preset: '<name>',
  type: '<type>',
  id: '<column>',
  parent: '<columns>',
  title: '<column>',
  path: '<column>',
  parentPath: '<column>',
  ref: '<column>',
  link: '<column>',
  partialPaths: '',
  where: '<condition>',
  separator: '<text>',
  levels: '<columns>',
  children: '<keys>',
  ignore: '<columns>',
  delimiter: '<character>',
  encoding: '<name>',
  sheet: '<name>',
  decimal: '<point|comma>',
  dateOrder: '<dmy|mdy>',
};

const LAYOUTS: Record<DetectedFormat['layout'], string> = {
  parent: 'rows that name their parents',
  path: 'paths',
  levels: 'level columns',
  children: 'rows that list their children',
  codeColumns: "a column for each level's code",
  nestedSet: 'nested sets',
  depth: 'rows with their depths',
  indented: 'indented titles',
  categories: 'the categories of products',
  codes: 'codes',
  parentPath: "titles beside their parents' paths",
  nested: 'nested folders',
  flat: 'a flat list',
};

export function addTransferCommands(program: Command): void {
  program.commandsGroup('Import and export:');
  const importing = program
    .command('import')
    .summary('import spreadsheets, lists, JSON, SKOS and backups')
    .description('Imports CSV, xlsx, ODS, JSON, YAML, SKOS, outlines, lists of paths and exports, gzipped or not.')
    .argument('[files...]', 'the files, which are checked and written together; "-" or none for standard input')
    .addHelpText('after', examples('import categories.xlsx --dry-run', 'import de.txt.gz --dim language:de'))
    .action(action(importFiles, { creates: true }));
  for (const [key, value] of Object.entries(IMPORT_FLAGS)) {
    const flag = key.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    const description = ImportOptions.shape[key as keyof ImportOptions].description ?? '';
    importing.option(
      `--${flag} ${value}`.trim(),
      description.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, ''),
    );
  }
  importing.hook('preAction', ({ args }) => {
    if (args.length === 0 && process.stdin.isTTY) importing.error('error: name a file, or pipe one in');
  });

  program
    .command('export')
    .summary('write a backup, a spreadsheet, SKOS or a Neos.Folder file')
    .description('Writes a subtree, or everything, as of one moment. With --dim, only what is read at that point.')
    .argument('[folder]', 'the top of the subtree')
    .addOption(
      new Option(
        '--format <format>',
        "by default jsonl; it and json hold all but the files' bytes, and zip those too",
      ).choices(EXPORT_FORMATS),
    )
    .option('--preset <name>', 'a set of options from the settings file')
    .addHelpText('after', examples('export > backup.jsonl', 'export /fruit --format csv > fruit.csv'))
    .action(action(exportFolders));
}

async function importFiles(context: Context, paths: string[], flags: ImportInput): Promise<void> {
  boundHeapGrowth(100);
  const { app, caller, dim } = context;
  const options = { ...flags, dim, under: flags.under && (await context.ref(flags.under)) };
  const files = (paths.length > 0 ? paths : ['-']).map(fileAt);
  let isIndexing = false;
  const result = await withProgress('Importing', (report) =>
    app.transfer.import(caller, files, options, {
      onProgress(progress) {
        report(progress);
        // Indexing then runs beside the writes, rather than after them.
        if (!['linking', 'writing'].includes(progress.phase ?? '') || progress.done === 0 || isIndexing) return;
        isIndexing = true;
        void app.indexer.start();
      },
    }),
  );
  if (!context.json) for (const line of result.files.flatMap(describeFile)) note(line);
  for (const warning of result.warnings) warn(warning);
  if (!result.dryRun) {
    await withProgress('Reading', (report) => app.files.finishReading(report));
    await context.settle();
  }
  const isOfRecords =
    flags.link || (await app.tree.read(({ schema }) => schema.types.of(flags.type ?? '').kind === 'record'));
  context.print(result, [
    ...result.changes.map(({ action, titlePath, detail }) => `${action} ${titlePath}${detail ? `: ${detail}` : ''}`),
    summary(result, flags.ref ? 'Refs' : isOfRecords ? 'Records' : 'Folders'),
  ]);
}

export function describeFile({
  name,
  format,
  encoding,
  layout,
  reason,
  separator,
  rows,
  columns,
}: DetectedFormat): string[] {
  const kind = [format, encoding].filter(Boolean).join(', ');
  const read = `${name} (${kind}): ${counted(rows, 'row')}, read as ${LAYOUTS[layout]}${separator ? ` parted by "${separator}"` : ''}.${reason ? ` ${reason}.` : ''}`;
  const roles = columns.map((column) => `${column.name} = ${column.role}${column.dim ? ` at ${column.dim}` : ''}`);
  return format === 'list' || roles.length === 0 ? [read] : [read, `Columns: ${roles.join('; ')}.`];
}

function summary({ created, updated, unchanged, removed, dryRun }: ImportResult, subject: string): string {
  const counts = Object.entries({ created, updated, unchanged, removed }).map(
    ([what, count]) => `${count.toLocaleString('en')} ${what}`,
  );
  return dryRun
    ? `Dry run, nothing was written. It would leave ${counts.join(', ')}.`
    : `${subject}: ${counts.join(', ')}.`;
}

async function exportFolders(context: Context, folder: string | undefined, flags: ExportOptions): Promise<void> {
  const { app, caller, dim, json } = context;
  const format = flags.format ?? (json && !flags.preset ? 'json' : undefined);
  if ((format === 'xlsx' || format === 'zip') && process.stdout.isTTY)
    throw new FoldexError('invalid_request', `This format is not text. Send it to a file: > folders.${format}.`);
  const { content, warnings } = await app.transfer.export(caller, {
    ...flags,
    format,
    dim,
    folder: folder && (await context.ref(folder)),
  });
  await pipeline(content, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  for (const warning of warnings()) warn(warning);
}
