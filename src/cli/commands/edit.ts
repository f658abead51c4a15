import type { Command } from 'commander';
import { FoldexError } from '../../common/errors.ts';
import { joinTitles, splitTitles } from '../../text/title-path.ts';
import type { Properties } from '../../tree/model/model.ts';
import type { FolderView } from '../../tree/model/responses.ts';
import { action, type Context, examples } from '../action.ts';
import { counted } from '../output.ts';

interface Labels {
  name?: string;
  title?: string;
}

export function addEditCommands(program: Command): void {
  program.commandsGroup('Edit the tree:');
  program
    .command('add <title-path>')
    .description('create a folder')
    .option('--parents', 'create missing parents too, and accept a folder that exists')
    .option('--type <type>', 'its node type')
    .option('--name <name>', 'its name; by default, made from the title')
    .option('--alias <alias>', 'another name that search finds it by; repeat it for more', collect)
    .option('--properties <json>', 'its properties, as a JSON object')
    .addHelpText('after', examples('add /Fruit/Apples --parents', "add '/Music/AC\\/DC'"))
    .action(action(add, { creates: true }));
  program
    .command('title <folder> [title]')
    .description("set a folder's title at the point; without a title or aliases, to its name")
    .option(
      '--alias <alias>',
      'replace its aliases, the other names that search finds it by; repeat it for more',
      collect,
    )
    .option('--no-alias', 'remove its aliases')
    .addHelpText(
      'after',
      examples('title /fruit/apples Äpfel --dim language:de', 'title /sofas --alias Couches --alias Settees'),
    )
    .action(
      action(async (context, folder: string, title: string | undefined, { alias }: { alias?: string[] | false }) => {
        const ref = await context.ref(folder);
        const aliases = alias === false ? [] : alias;
        const input = { title: title ?? (aliases ? undefined : (await context.folders.get(ref)).name), aliases };
        printFolder(context, await context.written(context.folders.update(ref, input)));
      }),
    );
  program
    .command('move <folder> <target>')
    .description('move a folder under another one, or to / to make it a root')
    .option('--before <sibling>', 'put it in front of this folder; by default, last')
    .option('--name <name>', 'a new name')
    .option('--title <title>', 'a new title')
    .addHelpText('after', examples('move /fruit/tomatoes /vegetables'))
    .action(
      action(async (context, folder: string, target: string, { before, ...labels }: Labels & { before?: string }) => {
        const input = { ...labels, parent: await context.ref(target), before: before && (await context.ref(before)) };
        printFolder(context, await context.written(context.folders.move(await context.ref(folder), input)));
      }),
    );
  program
    .command('copy <folder> <target>')
    .description('copy a subtree, with all its variants and associations')
    .option('--name <name>', "the copy's name")
    .option('--title <title>', "the copy's title")
    .option('--relink', 'point the references and shortcuts within the subtree at their copies')
    .addHelpText('after', examples('copy /catalog/2026 /catalog --title 2027'))
    .action(
      action(async (context, folder: string, target: string, labels: Labels & { relink?: boolean }) => {
        const input = { ...labels, parent: await context.ref(target) };
        printFolder(context, await context.finished('Copying', context.folders.copy(await context.ref(folder), input)));
      }),
    );
  program
    .command('remove <folder>')
    .description('move a folder to the trash, at every point')
    .option('--recursive', 'with all below it')
    .option('--variant', "only the point's own variant")
    .option('--force', 'also a file that other nodes refer to')
    .addHelpText('after', examples('remove /fruit --recursive', 'remove /fruit/apples --variant --dim language:de'))
    .action(action(remove));
  program
    .command('adopt <folder>')
    .description('copy the variants read at one point to the point of --dim; overwrites nothing')
    .option('--from <point>', 'the point to copy from; by default, the default point')
    .option('--recursive', 'for all below it too')
    .addHelpText('after', examples('adopt /fruit --from language:en --dim language:de --recursive'))
    .action(
      action(async (context, folder: string, { from = '', recursive }: { from?: string; recursive?: boolean }) => {
        const adoption = context.folders.adopt(await context.ref(folder, from), { from, recursive });
        const result = await context.finished('Adopting', adoption);
        context.print(result, `Adopted ${counted(result.adopted, 'folder')}.`);
      }),
    );
  program
    .command('property <folder> [json]')
    .description('merge properties into a folder, where null clears a key; without JSON, show them')
    .option('--reset', 'first put all properties back to their defaults')
    .addHelpText('after', examples(`property /fruit/apples '{"color":"red"}'`))
    .action(action(setProperties));
  program
    .command('associate <ref> <folder>')
    .description('tie any text, such as an asset id, to a folder; with --dim, to that variant alone')
    .option('--remove', 'untie it')
    .option('--before <ref>', "put it in front of this ref in the folder's order")
    .option('--folder', 'the ref names a folder, whose id is stored')
    .addHelpText(
      'after',
      examples('associate asset:4711 /fruit/apples', 'associate /recipes/pie /fruit/apples --folder'),
    )
    .action(action(associate));
}

export function printFolder(context: Context, folder: FolderView): void {
  context.print(folder, `${folder.titlePath}  (${folder.path}, ${folder.id})`);
}

async function add(
  context: Context,
  titlePath: string,
  options: { parents?: boolean; type?: string; name?: string; alias?: string[]; properties?: string },
): Promise<void> {
  const { folders } = context;
  const { parents, alias, properties, ...rest } = options;
  const fields = {
    ...rest,
    ...(alias && { aliases: alias }),
    ...(properties !== undefined && { properties: parseJson(properties) }),
  };
  if (parents && Object.keys(fields).length === 0) {
    return printFolder(context, (await context.written(folders.ensure({ titlePath }))).folder);
  }
  const titles = splitTitles(titlePath);
  const create = { ...fields, title: titles.pop() ?? '' };
  const above = { titlePath: joinTitles(titles) };
  if (parents && titles.length > 0) {
    const operations = [{ op: 'ensure', ...above } as const, { op: 'create', ...create, parent: '$0' } as const];
    return printFolder(context, (await context.written(folders.batch({ operations }))).results[1] as FolderView);
  }
  const parent = titles.length > 0 ? await folders.lookup(above).catch(suggestParents) : undefined;
  printFolder(context, await context.written(folders.create({ ...create, parent: parent?.id })));
}

function suggestParents(error: unknown): never {
  if (!(error instanceof FoldexError) || error.code !== 'folder_not_found') throw error;
  throw new FoldexError(error.code, `${error.message} With --parents, it is created.`);
}

async function remove(
  context: Context,
  folder: string,
  { recursive, variant, force }: { recursive?: boolean; variant?: boolean; force?: boolean },
): Promise<void> {
  const { folders } = context;
  const ref = await context.ref(folder);
  const { trashId } = variant
    ? await context.finished('Removing', folders.removeVariant(ref, { recursive, force }))
    : await context.written(folders.delete(ref, { recursive, force }));
  context.print({ trashId }, `Moved to the trash. To undo: foldex trash restore ${trashId}`);
}

async function setProperties(
  context: Context,
  folder: string,
  json: string | undefined,
  { reset }: { reset?: boolean },
): Promise<void> {
  const { folders } = context;
  const ref = await context.ref(folder);
  const input = { properties: json === undefined ? undefined : parseJson(json), resetProperties: reset };
  const result =
    json === undefined && !reset ? await folders.get(ref) : await context.written(folders.update(ref, input));
  context.print(result, JSON.stringify(result.properties, null, 2).split('\n'));
}

async function associate(
  context: Context,
  text: string,
  folder: string,
  options: { remove?: boolean; folder?: boolean; before?: string },
): Promise<void> {
  const { folders } = context;
  const ref = options.folder ? (await folders.get(await context.ref(text))).id : text;
  const target = await context.ref(folder);
  await context.written(
    options.remove ? folders.dissociate(target, ref) : folders.associate(target, ref, { before: options.before }),
  );
  context.print(
    { ref, associated: !options.remove },
    `${options.remove ? 'Untied' : 'Tied'} ${ref} ${options.remove ? 'from' : 'to'} ${folder}.`,
  );
}

function collect(value: string, earlier: string[] | false | undefined): string[] {
  return [...(earlier || []), value];
}

function parseJson(text: string): Properties {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new FoldexError(
      'invalid_request',
      `The properties are not JSON (${(error as Error).message}). Write them as '{"color":"red"}'.`,
    );
  }
}
