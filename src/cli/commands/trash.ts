import type { Command } from 'commander';
import { NODE_KINDS, type NodeKind } from '../../tree/model/kinds.ts';
import type { RestoreInput } from '../../tree/trash/restore-folder.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, table } from '../output.ts';
import { withProgress } from '../progress-bar.ts';
import { printFolder } from './edit.ts';
import { everyItem, kindOption } from './list.ts';

export function addTrashCommands(program: Command): void {
  const trash = program
    .command('trash')
    .description('list, restore or purge what was deleted')
    .helpGroup('Edit the tree:')
    .addHelpText('after', examples('trash list'));
  trash
    .command('list')
    .description('list the trash, newest first')
    .addOption(kindOption('list these kinds in place of folders'))
    .addHelpText('after', examples('trash list'))
    .action(
      action(async (context, { kind }: { kind?: NodeKind[] }) => {
        const items = await everyItem((cursor) => context.folders.trash({ kind, cursor, limit: 1000 }));
        const rows = items.map(({ id, nodeKind, deletedAt, dim, path, title }) => {
          return [id, deletedAt, dim ? `variant ${Object.values(dim).join(',') || 'neutral'}` : nodeKind, path, title];
        });
        context.print({ items, nextCursor: null }, table(rows));
        if (items.length === 0 && !context.json) note(await emptyNote(context));
      }),
    );
  trash
    .command('restore <id>')
    .description('bring an entry back')
    .option('--parent <folder>', 'another parent, or / for a root')
    .option('--name <name>', 'another name')
    .option('--title <title>', 'another title')
    .option('--drop-external-ids', 'give up external ids that other folders have taken')
    .addHelpText('after', examples('trash restore 019b4c3e-5f0a-7d21-8c47-2f6a1b9e0d35 --parent /archive'))
    .action(
      action(async (context, id: string, options: RestoreInput) => {
        const parent = options.parent && (await context.ref(options.parent));
        const { folder, jobId } = (await context.folders.restore(id, { ...options, parent })).value;
        if (jobId) await withProgress('Restoring', (report) => context.app.jobs.finish(jobId, report));
        await context.settle();
        printFolder(context, folder);
      }),
    );
  trash
    .command('purge [id]')
    .description('destroy an entry for good')
    .option('--all', 'every entry, of every kind')
    .addHelpText('after', examples('trash purge --all'))
    .hook('preAction', (command) => {
      if (command.args.length > 0 === !!command.opts().all) command.error('error: name one entry, or pass --all');
    })
    .action(
      action(async (context, id: string | undefined) => {
        const { folders } = context;
        const entries = id
          ? [{ id }]
          : await everyItem((cursor) => folders.trash({ kind: [...NODE_KINDS], cursor, limit: 1000 }));
        for (const entry of entries) await context.finished('Purging', folders.purge(entry.id));
        context.print({ purged: entries.length }, `Purged ${counted(entries.length, 'item')} from the trash.`);
      }),
    );
}

async function emptyNote({ folders }: Context): Promise<string> {
  const [other] = (await folders.trash({ kind: [...NODE_KINDS], limit: 1 })).items;
  return other ? `The trash has only other kinds. Try --kind ${other.nodeKind}.` : 'The trash is empty.';
}
