import type { Command } from 'commander';
import type { UploadPathsInput } from '../../files/local/upload-paths.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, warn } from '../output.ts';
import { withProgress } from '../progress-bar.ts';

export function addFileCommands(program: Command): void {
  program.commandsGroup('Files:');
  program
    .command('upload <paths...>')
    .summary('upload files and whole directories')
    .description(
      'Uploads files and directories; a repeat sends only what changed. Returns once all is read and searchable.',
    )
    .option('--to <folder>', 'the folder that takes them; by default they become roots')
    .option('--type <type>', 'the node type of new files; by default File')
    .option('--update', 'give changed files a new revision')
    .option('--prune', 'trash the files below the directories that these no longer have')
    .option('--dry-run', 'only count what would change')
    .addHelpText('after', examples('upload ~/assets', 'upload manual.pdf --to /assets --update --dim language:de'))
    .action(action(upload, { creates: true }));
  program
    .command('download <folder> [directory]')
    .description('write a file, or a folder with all its files, into a directory; by default the current one')
    .option('--update', 'overwrite local files that have other bytes')
    .addHelpText('after', examples('download /assets ~/copy'))
    .action(action(download));

  const renditions = program
    .command('renditions')
    .description('draw or delete the images that are made of files')
    .addHelpText('after', examples('renditions create --preset thumbnail'));
  renditions
    .command('create')
    .description('draw the renditions that are missing')
    .option('--preset <name>', 'only those of one preset')
    .addHelpText('after', examples('renditions create'))
    .action(
      action(async (context, { preset }: { preset?: string }) => {
        const result = await withProgress('Drawing', (report) => context.app.files.createRenditions(preset, report));
        context.print(result, `Drew ${counted(result.created, 'rendition')} for ${counted(result.files, 'file')}.`);
      }),
    );
  renditions
    .command('clear')
    .description('delete renditions; each is drawn again when it is asked for')
    .option('--preset <name>', 'only those of one preset')
    .addHelpText('after', examples('renditions clear --preset preview'))
    .action(
      action(async (context, { preset }: { preset?: string }) => {
        const result = await context.app.files.clearRenditions(preset);
        context.print(result, `Deleted ${counted(result.removed, 'rendition')}.`);
      }),
    );
}

async function upload(context: Context, paths: string[], flags: UploadPathsInput): Promise<void> {
  const { app, caller, dim } = context;
  const { uploadPaths } = await import('../../files/local/upload-paths.ts');
  const input = { ...flags, to: flags.to && (await context.ref(flags.to)) };
  const result = await withProgress('Uploading', (report) =>
    uploadPaths({ files: app.files, caller, dim, report }, paths, input),
  );
  for (const warning of result.warnings) warn(warning);
  if (!result.dryRun) {
    await withProgress('Reading', (report) => app.files.finishReading(report));
    await context.settle();
  }
  const { created, updated, unchanged, removed, refused } = result;
  const counts = listed({ created, updated, unchanged, removed, ...(refused > 0 && { refused }) });
  const seq = await app.tree.read(({ head }) => head.seq);
  context.print(
    { ...result, seq },
    result.dryRun ? `Dry run, nothing was written. It would leave ${counts}.` : `Files and folders: ${counts}.`,
  );
  if (refused > 0) process.exitCode = 1;
}

async function download(
  context: Context,
  folder: string,
  directory: string | undefined,
  { update }: { update?: boolean },
): Promise<void> {
  const { app, caller, dim } = context;
  const { downloadEntries } = await import('../../files/local/download-tree.ts');
  const entries = app.files.as(caller, { dim }).entries(await context.ref(folder));
  const result = await withProgress('Downloading', (report) =>
    downloadEntries(entries, directory ?? '.', { update, report }),
  );
  for (const path of result.kept) warn(`${path} has other bytes, and is left as it is. Pass --update to overwrite it.`);
  const { created, updated, unchanged } = result;
  context.print(result, `Files: ${listed({ created, updated, unchanged })}.`);
  if (result.kept.length > 0) process.exitCode = 1;
}

function listed(counts: Record<string, number>): string {
  return Object.entries(counts)
    .map(([what, count]) => `${count.toLocaleString('en')} ${what}`)
    .join(', ');
}
