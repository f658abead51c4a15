import type { Command } from 'commander';
import type { MergeResult, ScheduleView } from '../../tree/model/responses.ts';
import type { ScheduleInput } from '../../tree/schedules/schedule-folder.ts';
import type { Webhook, WebhookInput } from '../../webhooks/webhook.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, table } from '../output.ts';

export function addDeliveryCommands(program: Command): void {
  program.commandsGroup('Serve a shop or a site:');
  program
    .command('schedule <folder>')
    .description(
      'hide a subtree, or set when it is live; with --dim, at that point; without options, show its schedule',
    )
    .option('--hidden', 'hide it, whatever the time')
    .option('--from <time>', 'when it becomes live: a day in UTC, or a time with its offset')
    .option('--until <time>', 'when it stops being live; a day is included whole')
    .option('--remove', 'remove the schedule')
    .addHelpText('after', examples('schedule /sale --hidden', 'schedule /advent --from 2026-12-01 --until 2026-12-24'))
    .action(action(schedule));
  program
    .command('assign <ref> <folders...>')
    .description("make these a ref's folders; the first is its primary one")
    .addHelpText('after', examples('assign sku:1042 /garden/tools /sale'))
    .action(
      action(async (context, ref: string, names: string[]) => {
        const folders = await Promise.all(names.map((name) => context.ref(name)));
        await context.written(context.folders.setFolders(ref, { folders }));
        context.print({ ref, folders }, `${ref} is in ${counted(folders.length, 'folder')}.`);
      }),
    );
  program
    .command('merge <folder> <target>')
    .description('merge a folder into another, with its children, refs, references and addresses')
    .option('--dry-run', 'only report what would happen')
    .addHelpText('after', examples('merge /couches /sofas --dry-run'))
    .action(
      action(async (context, folder: string, target: string, { dryRun }: { dryRun?: boolean }) => {
        const merging = context.folders.merge(await context.ref(folder), { into: await context.ref(target), dryRun });
        const result = await context.finished('Merging', merging);
        context.print(result, mergeLine(result));
      }),
    );
  program
    .command('sitemap <base>')
    .description('print the live addresses as a sitemap; above 50,000, an index')
    .option('--page <number>', 'one of the files that the index lists', Number)
    .addHelpText('after', examples('sitemap https://shop.example > sitemap.xml'))
    .action(
      action(async (context, base: string, { page }: { page?: number }) => {
        const xml = await context.folders.sitemap({ base, page });
        context.print({ xml }, xml.trimEnd().split('\n'));
      }),
    );
  addWebhookCommands(program.command('webhook').description('have changes sent to an address'));
}

function addWebhookCommands(webhook: Command): void {
  webhook.addHelpText('after', examples('webhook add https://shop.example/hooks/foldex', 'webhook list'));
  webhook
    .command('add <url>')
    .description('add a webhook, and print its secret')
    .option('--under <folder>', 'only changes in this subtree')
    .option('--kinds <kinds>', 'only these kinds of change, such as moved,deleted', (text) => text.split(','))
    .addHelpText('after', examples('webhook add https://shop.example/hooks/foldex --under /garden'))
    .action(
      action(async (context, url: string, { under, kinds }: Omit<WebhookInput, 'url'>) => {
        const added = await context.app.webhooks.create({ url, under: under && (await context.ref(under)), kinds });
        if (!context.json)
          note(`Added ${added.id}. "foldex serve" or "foldex worker" delivers. The secret is shown only now:`);
        context.print(added, added.secret);
      }),
    );
  webhook
    .command('list')
    .description('list the webhooks with their positions and last errors')
    .addHelpText('after', examples('webhook list'))
    .action(
      action(async (context) => {
        const page = await context.app.webhooks.list();
        context.print(page, page.items.length > 0 ? table(page.items.map(webhookRow)) : 'There are no webhooks.');
      }),
    );
  webhook
    .command('remove <id>')
    .description('delete a webhook')
    .addHelpText('after', examples('webhook remove 019b4f6e-7a10-7c3e-9a41-5d2f0c8e6b17'))
    .action(
      action(async (context, id: string) => {
        await context.app.webhooks.delete(id);
        context.print({ id }, `Deleted ${id}.`);
      }),
    );
}

async function schedule(
  context: Context,
  folder: string,
  { remove, ...input }: ScheduleInput & { remove?: boolean },
  command: Command,
): Promise<void> {
  const { folders } = context;
  const hasTerms = Object.keys(input).length > 0;
  if (remove && hasTerms) command.error('error: --remove takes no other option');
  const ref = await context.ref(folder);
  const view = remove || hasTerms ? await context.written(folders.schedule(ref, input)) : await folders.get(ref);
  context.print(
    view,
    `${view.titlePath} is ${view.live ? 'live' : 'not live'}. Its own schedule: ${scheduleText(view.schedule)}.`,
  );
}

function scheduleText(schedule: ScheduleView | null): string {
  const { hidden, from, until } = schedule ?? {};
  return [hidden && 'hidden', from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(', ') || 'none';
}

function mergeLine({
  folder,
  dryRun,
  complete,
  merged,
  moved,
  variants,
  associations,
  references,
}: MergeResult): string {
  const counts = `${counted(merged, 'folder')} merged, ${moved} moved; ${counted(variants, 'variant')}, ${counted(associations, 'association')} and ${counted(references, 'reference')} handed over`;
  if (!dryRun) return `Merged into ${folder.titlePath}: ${counts}.`;
  return `Dry run, nothing was written. It would leave ${complete ? '' : 'at least '}${counts}.`;
}

function webhookRow({ id, url, position, behind, lastError }: Webhook): string[] {
  return [id, url, `at ${position}, ${behind} behind`, lastError ? `${lastError.at}: ${lastError.message}` : 'ok'];
}
