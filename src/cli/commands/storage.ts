import type { Command } from 'commander';
import type { StorageVerification } from '../../files/storage/storage-admin.ts';
import { action, type Context, examples } from '../action.ts';
import { counted } from '../output.ts';
import { withProgress } from '../progress-bar.ts';
import { wholeNumber } from './list.ts';

export function addStorageCommands(program: Command): void {
  const storage = program
    .command('storage')
    .description("check, verify, clean, publish or copy the files' bytes")
    .helpGroup('Files:')
    .addHelpText('after', examples('storage verify'));
  const subcommand = (usage: string, description: string, example = usage): Command =>
    storage
      .command(usage)
      .description(description)
      .addHelpText('after', examples(`storage ${example}`));

  subcommand('check', 'try to list, write, read and delete; exits with 1 on a failure').action(
    action(
      async (context) => {
        const result = await context.app.files.checkStorage();
        const lines = result.steps.map(({ step, error }) =>
          error === null ? `ok    ${step}` : `FAIL  ${step}: ${error}`,
        );
        context.print(result, [result.url, ...lines]);
        if (!result.ok) process.exitCode = 1;
      },
      { creates: true },
    ),
  );
  subcommand('verify', 'read all bytes, and find the missing and the damaged; exits with 1 on any').action(
    action(async (context) => {
      const result = await withProgress('Verifying', (report) => context.app.files.verifyStorage(report));
      printLosses(context, result, `${counted(result.checked, 'blob')} checked`);
    }),
  );
  subcommand('gc', 'delete the bytes that no revision names, and what killed uploads left', 'gc --grace 3600')
    .option('--grace <seconds>', 'spare bytes that were stored less than this ago; by default a day', wholeNumber)
    .action(
      action(async (context, { grace }: { grace?: number }) => {
        const result = await context.app.files.collectGarbage({ graceSeconds: grace });
        const { blobs, derived, bytes, leftovers } = result;
        const objects = `${counted(blobs, 'blob')} and ${counted(derived, 'derived object')}`;
        context.print(
          result,
          `Deleted ${objects} of ${counted(bytes, 'byte')}, and ${counted(leftovers, 'leftover')}.`,
        );
      }),
    );
  subcommand('publish', 'compare the published files with their target, and mend what differs').action(
    action(async (context) => {
      const result = await context.app.files.publish();
      context.print(result, `Published: ${counted(result.published, 'file')}.`);
    }),
  );
  subcommand(
    'copy <url>',
    'fill another storage, checking each hash; a repeat copies what is missing',
    'copy s3://assets/foldex',
  ).action(
    action(async (context, url: string) => {
      const result = await withProgress('Copying', (report) => context.app.files.copyStorage(url, report));
      printLosses(
        context,
        result,
        `Copied ${counted(result.copied, 'blob')} to ${result.url}, which had ${result.unchanged}`,
      );
    }),
  );
}

function printLosses(context: Context, result: StorageVerification, summary: string): void {
  const { ok, missing, damaged } = result;
  context.print(result, [
    ...Object.entries({ missing, damaged }).flatMap(([condition, all]) =>
      all.map(({ hash, path, fileId }) => `${condition}  ${hash}  ${path ?? `in the trash (${fileId})`}`),
    ),
    `${summary}: ${ok ? 'all are whole' : `${missing.length} missing, ${damaged.length} damaged. Upload those again`}.`,
  ]);
  if (!ok) process.exitCode = 1;
}
