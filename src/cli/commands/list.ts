import { type Command, InvalidArgumentError, Option } from 'commander';
import { Folders } from '../../service/folder-service.ts';
import type { SubtreeItem } from '../../tree/folders/list-subtree.ts';
import { type CheckReport, checkTree } from '../../tree/maintenance/check.ts';
import { NODE_KINDS, type NodeKind } from '../../tree/model/kinds.ts';
import { Sort } from '../../tree/model/requests.ts';
import type { FolderView, Page } from '../../tree/model/responses.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, table } from '../output.ts';

interface ListOptions {
  depth?: number;
  sort: Sort;
  long?: boolean;
  live?: boolean;
  kind?: NodeKind[];
}

export function addListCommands(program: Command): void {
  const sort = (): Option =>
    new Option('--sort <order>', 'the order of siblings').choices(Sort.options).default('position');
  program.commandsGroup('Look at the tree:');
  program
    .command('roots')
    .description('list the top folders')
    .addOption(sort())
    .addOption(kindOption('list these kinds in place of folders'))
    .addHelpText('after', examples('roots --dim language:de'))
    .action(
      action(async (context, { sort, kind }: ListOptions) => {
        const items = await everyItem((cursor) => context.folders.children(null, { sort, kind, cursor, limit: 1000 }));
        context.print({ items, nextCursor: null }, table(items.map(({ path, id, title }) => [path, id, title])));
        if (items.length === 0 && !context.json) note(NO_FOLDERS);
      }),
    );
  program
    .command('list [folder]')
    .description('print a subtree; without a folder, the whole tree')
    .option('--depth <levels>', 'how many levels below it', wholeNumber)
    .option('--live', 'only what is live now')
    .option('--long', "with each folder's id, type, point and properties")
    .addOption(sort())
    .addOption(kindOption('show this kind besides the folders'))
    .addHelpText('after', examples('list /fruit --depth 2 --sort title'))
    .action(action(list));
  program
    .command('check')
    .description("test the tree's invariants; exits with 1 on a breach")
    .addHelpText('after', examples('check'))
    .action(
      action(async (context) => {
        const report = await checkTree(context.app.tree);
        context.print(report, checkLines(report));
        if (!report.ok) process.exitCode = 1;
      }),
    );
}

const NO_FOLDERS = 'There are no folders at this point. Start with "foldex add" or "foldex import".';

export async function everyItem<Item>(page: (cursor?: string) => Promise<Page<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const next: Page<Item> = await page(cursor);
    items.push(...next.items);
    cursor = next.nextCursor;
  }
  return items;
}

async function list(
  context: Context,
  folder: string | undefined,
  { depth, sort, long, live, kind: asked = [] }: ListOptions,
): Promise<void> {
  const folders = new Folders(context.app.tree, context.caller, { dim: context.dim, view: live ? 'live' : undefined });
  const kind: NodeKind[] = ['folder', ...asked];
  const isWhole = folder === undefined || folder === '/';
  const roots = isWhole ? await everyItem((cursor) => folders.children(null, { sort, kind, cursor, limit: 1000 })) : [];
  const tops = isWhole ? roots.map(({ id }) => id) : [await context.ref(folder)];
  if (tops.length === 0 && !context.json) return note(NO_FOLDERS);
  const nested: Nested[] = [];
  for (const top of tops) {
    const items = folders.subtree(top, { depth, sort, kind });
    if (context.json) nested.push(await nest(items));
    else context.print(null, await treeLines(items, (view) => labelOf(view, long)));
  }
  if (context.json) context.print(isWhole ? { items: nested, nextCursor: null } : nested[0], []);
}

type Nested = FolderView & { children: Nested[] };

async function nest(items: AsyncIterable<SubtreeItem>): Promise<Nested> {
  const open: Nested[] = [];
  for await (const { folder, level } of items) {
    open[level] = { ...folder, children: [] };
    open[level - 1]?.children.push(open[level]);
  }
  return open[0] as Nested;
}

async function treeLines(items: AsyncIterable<SubtreeItem>, label: (folder: FolderView) => string): Promise<string[]> {
  const rows: { level: number; text: string }[] = [];
  for await (const { folder, level } of items) rows.push({ level, text: label(folder) });
  // The lines are built from the bottom up, since a branch's shape depends on whether siblings follow.
  const follows: boolean[] = [];
  const lines = rows.reverse().map(({ level, text }) => {
    const trunk = Array.from({ length: level - 1 }, (_, above) => (follows[above + 1] ? '│   ' : '    ')).join('');
    const branch = level === 0 ? '' : follows[level] ? '├── ' : '└── ';
    follows.length = level;
    follows[level] = true;
    return trunk + branch + text;
  });
  return lines.reverse();
}

function labelOf({ title, name, id, type, variant, properties, live }: FolderView, long = false): string {
  if (!long) return `${title}  (${name}${live ? '' : ', not live'})`;
  const point = Object.values(variant).join(',') || 'neutral';
  return `${title}  (${name}, ${id}, ${type}, ${point})  ${Object.keys(properties).length > 0 ? JSON.stringify(properties) : ''}`.trimEnd();
}

function checkLines({ ok, folders, invariants, danglingReferences }: CheckReport): string[] {
  return [
    ...invariants.flatMap(({ name, description, count, breaches }) => [
      `${count === 0 ? 'ok  ' : 'FAIL'}  ${name}: ${description}`,
      ...breaches.map(({ path, folderId, detail }) => `        ${path ?? 'not in the tree'} (${folderId}): ${detail}`),
      ...(count > breaches.length ? [`        and ${count - breaches.length} more`] : []),
    ]),
    ...danglingReferences.map(({ path, detail }) => `note  ${path}: ${detail}`),
    `${counted(folders, 'folder')} checked: ${ok ? 'the tree is sound' : 'the tree has faults'}.`,
  ];
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Write a whole number.');
  return Number(text);
}

/** The repeatable `--kind`. */
export function kindOption(description: string): Option {
  return new Option('--kind <kind>', `${description}: ${NODE_KINDS.join(', ')}; repeatable`).argParser(
    (text: string, earlier: NodeKind[] = []): NodeKind[] => {
      const kind = NODE_KINDS.find((known) => known === text);
      if (!kind) throw new InvalidArgumentError(`Write one of ${NODE_KINDS.join(', ')}.`);
      return [...earlier, kind];
    },
  );
}
