import { Cache } from '../../../common/cache.ts';
import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import { LIMITS } from '../../../common/limits.ts';
import { cleanText, splitTitles } from '../../../text/title-path.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import { findFolder, requireUnambiguous } from '../../../tree/folders/locate.ts';
import { below, type Lineage } from '../../../tree/model/lineage.ts';
import { approximateBytes } from '../../../tree/model/sizes.ts';
import { canRead } from '../../../tree/permissions/visibility.ts';
import { childrenTitled } from '../../../tree/rules/sibling-rules.ts';
import type { ImportOptions } from '../../options.ts';
import { invalidFile } from '../diagnostics.ts';
import { FoldersByTitle } from './folders-by-title.ts';

/** What parts the categories in a cell, the strongest first. A backslash keeps one of them in its title. */
const DELIMITERS = [/(?<!\\)([|\n])/, /(?<!\\)(;)/, /(?<!\\)(,)/];
const ANY_DELIMITER = new RegExp(DELIMITERS.map(({ source }) => source).join('|'));
/** A title path may have this many of one delimiter. */
const MAX_JOINED = 12;
const MAX_CELL_LENGTH = 64 * 1024;
const JOINED_BYTES = 2 * 1024 * 1024;

/** One category of a cell. */
export interface LinkTarget {
  readonly text: string;
  /** The folder that it names. Without it, the category is unknown. */
  readonly folderId?: string;
  /** For an unknown title path: its deepest folder that exists, and the titles below that. Not set for an unknown id. */
  readonly missing?: { readonly parentId: string | null; readonly titles: readonly string[] };
}

export interface LinkOptions extends Pick<ImportOptions, 'separator' | 'idPrefix' | 'partialPaths'> {
  /** Title paths start below this folder. */
  readonly under: Lineage | null;
  /** Pass the same one for all cells of an import. */
  readonly known: LinkCache;
}

/** The readable folders at the deepest level of a title path that exists, and the titles that are left. */
interface Reach {
  readonly found: (Lineage | null)[];
  readonly rest: string[];
}

/** What the pieces of earlier cells named, and the steps of their title paths. */
interface LinkCache {
  readonly targets: Cache<Promise<LinkTarget>>;
  /** The texts with a delimiter. Most name nothing and occur once, so among `targets` they would push out the rest. */
  readonly joined: Cache<Promise<LinkTarget>>;
  /** The children with a title, by their parent's id and that title. */
  readonly steps: Cache<Lineage[]>;
  readonly anywhere: FoldersByTitle;
}

export function newLinkCache(): LinkCache {
  const bytesOf = (_: Promise<LinkTarget>, text: string): number => 300 + 4 * text.length;
  return {
    targets: new Cache(bytesOf),
    joined: new Cache(bytesOf, JOINED_BYTES),
    steps: new Cache((children, key) =>
      children.reduce((sum, { folder }) => sum + approximateBytes(folder), 4 * key.length),
    ),
    anywhere: new FoldersByTitle(),
  };
}

/**
 * The categories in a `--link` cell, as shops export them: title paths or ids, parted by `|`, `;` or commas. Titles
 * have commas too, so a piece that names a folder as it stands is not split further.
 */
export async function readLinkCell(context: ReadContext, cell: string, options: LinkOptions): Promise<LinkTarget[]> {
  if (cell.length > MAX_CELL_LENGTH)
    throw invalidFile(`The list of categories is longer than ${MAX_CELL_LENGTH} characters.`);
  const targetOf = (text: string, known: Cache<Promise<LinkTarget>>): Promise<LinkTarget> => {
    let target = known.get(text);
    if (!target) {
      target = findTarget(context, text, options);
      known.set(text, target);
    }
    return target;
  };
  const targets: LinkTarget[] = [];
  const split = async (text: string, level: number): Promise<void> => {
    const delimiter = DELIMITERS[level];
    if (!delimiter || !ANY_DELIMITER.test(text)) {
      if (text.trim() !== '') targets.push(await targetOf(text.trim(), options.known.targets));
      return;
    }
    // Pieces lie at the even indexes, and the delimiters between them.
    const parts = text.split(delimiter);
    if (parts.length > 2 * LIMITS.items) throw invalidFile(`The cell lists more than ${LIMITS.items} categories.`);
    for (let start = 0, end = 0; start < parts.length; start = end + 2) {
      for (end = Math.min(parts.length - 1, start + 2 * MAX_JOINED); end > start; end -= 2) {
        const piece = parts.slice(start, end + 1).join('');
        const joined = await targetOf(piece.trim(), options.known.joined);
        // A path that is to be created keeps the delimiters that lie in its existing titles.
        if (!joined.folderId && (joined.missing?.titles.some((title) => ANY_DELIMITER.test(title)) ?? true)) continue;
        targets.push(joined);
        break;
      }
      if (end === start) await split(parts[start] ?? '', level + 1);
    }
  };
  if (cell.trim() !== '') await split(cell, 0);
  return targets;
}

/** The refusal of a category that is unknown, and is not to be created. */
export function unknownTarget({ text, missing }: LinkTarget, options: Pick<ImportOptions, 'partialPaths'>): string {
  const cure = options.partialPaths
    ? 'Correct it, or give --create-parents.'
    : 'Write its whole title path, or give --partial-paths to look for it at any depth, or --create-parents.';
  return `There is no category ${quote(text)}. ${missing ? cure : 'Import the categories first.'}`;
}

async function findTarget(context: ReadContext, given: string, options: LinkOptions): Promise<LinkTarget> {
  const { reader } = context;
  const text = cleanText(given.replace(/\\([|;,])/g, '$1'));
  const paths = await reachesOf(context, options, titlePathsOf(text, options.separator));
  const named = [
    await reader.byAnyExternalId((options.idPrefix ?? '') + text),
    isUuid(text) || /^(\/[a-z0-9]|externalId:)/.test(text) ? await findFolder(reader, text) : undefined,
    ...(paths.find(({ rest }) => rest.length === 0)?.found ?? []),
  ].filter((lineage): lineage is Lineage => !!lineage && !lineage.folder.kind && canRead(context, lineage));
  const only = requireUnambiguous([...new Map(named.map((lineage) => [lineage.folder.id, lineage])).values()], text);
  if (only) return { text, folderId: only.folder.id };
  const [path] = paths;
  if (!path?.rest.length || isUuid(text) || /^(\d+$|\w+:\/\/|externalId:)/.test(text)) return { text };
  // Such a text is most likely several categories, each of which may well fit one folder.
  if (path.found.length > 1 && path.rest.some((title) => ANY_DELIMITER.test(title))) return { text };
  const parent = path.found.length > 1 ? requireUnambiguous(path.found as Lineage[], text) : path.found[0];
  return { text, missing: { parentId: parent?.folder.id ?? null, titles: path.rest } };
}

/** The ways to read a text as titles, the likeliest first. */
function titlePathsOf(text: string, separator = ['>', '›', '»'].find((mark) => text.includes(mark))): string[][] {
  const readings = separator ? [text.split(separator)] : [splitTitles(text), [text]];
  return readings
    .map((titles) => titles.map(cleanText).filter(Boolean))
    .filter(({ length }) => length > 0 && length <= LIMITS.depth);
}

/** How far each reading leads. A partial path counts only where it leads further than the whole one. */
async function reachesOf(context: ReadContext, options: LinkOptions, readings: string[][]): Promise<Reach[]> {
  const whole = await Promise.all(readings.map((titles) => follow(context, options, titles, false)));
  if (!options.partialPaths || whole.some(({ rest }) => rest.length === 0)) return whole;
  return Promise.all(
    whole.map(async (reach, at) => {
      const partial = await follow(context, options, readings[at] ?? [], true);
      return partial.rest.length < reach.rest.length ? partial : reach;
    }),
  );
}

async function follow(
  context: ReadContext,
  { under, known }: LinkOptions,
  titles: string[],
  startsAnywhere: boolean,
): Promise<Reach> {
  let reached = { found: [under], rest: titles };
  for (let [level, depth] = [[under], 0]; depth < titles.length && level.length > 0; depth++) {
    const isLoose = startsAnywhere && depth === 0;
    const children = isLoose ? await known.anywhere.titled(context, under, titles[0] ?? '') : [];
    for (const parent of isLoose ? [] : level) {
      const [parentId, title] = [parent?.folder.id ?? null, titles[depth] ?? ''];
      let step = parent?.folder.height === 0 ? [] : known.steps.get(`${parentId} ${title}`);
      if (!step) {
        step = (await childrenTitled(context.reader, parentId, context.point, title)).map((child) =>
          below(parent, child),
        );
        if (step.length > 0) known.steps.set(`${parentId} ${title}`, step);
      }
      children.push(...step);
    }
    const found = children.filter((child) => canRead(context, child));
    if (found.length > 0) reached = { found, rest: titles.slice(depth + 1) };
    level = children;
  }
  return reached;
}
