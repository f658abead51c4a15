import { api, type Change, type Folder, type FolderTree, hasCode, type Input, paginate } from '../data/api.ts';
import { Collision, guardedWrite } from '../data/guarded-write.ts';
import { isFallback, isSameDim, labelOf, type Point } from '../data/points.ts';
import { changesOf, storedValue } from '../form/fields.ts';

/** A folder's text in one field, at two points. */
export interface Line
  extends Pick<Folder, 'id' | 'parentId' | 'path' | 'ancestors' | 'hasChildren' | 'version' | 'title'> {
  level: number;
  /** Whether the target has a variant of its own. */
  isTranslated: boolean;
  /** Whether the target shows the folder at all. */
  isShown: boolean;
  source: string;
  /** The target's own text, or `null` while it is untranslated. */
  own: string | null;
  /** The fallback text that the target shows meanwhile, or `null` if the folder is hidden there. */
  fallback: string | null;
}

export interface Pair {
  /** The subtree's top, or empty for the whole tree. */
  top: string;
  source: Point;
  target: Point;
  /** `title`, or a property as in `properties.description`. */
  field: string;
}

/** Every folder of the subtree that the source shows, each before its children. */
export async function loadLines({ top, source, target, field }: Pair, signal: AbortSignal): Promise<Line[]> {
  const tops = top ? [top] : [];
  if (!top)
    for await (const { id } of paginate<Input<'listRoots'>, Folder>(
      api.listRoots,
      { dim: source.label, limit: 1000 },
      { signal },
    ))
      tops.push(id);
  const treeAt = ({ label }: Point, folder: string): Promise<FolderTree> =>
    api.getTree({ folder, dim: label }, { signal });
  const subtrees: Line[][] = [];
  const waiting = tops.entries();
  const work = async (): Promise<void> => {
    for (const [index, id] of waiting) {
      const [from, to] = await Promise.all([treeAt(source, id), treeAt(target, id).catch(unlessAbsent)]);
      subtrees[index] = linesOf(from, to, field, 0, []);
    }
  };
  await Promise.all([work(), work()]);
  return subtrees.flat().filter((line) => line.source !== '' || line.own !== null);
}

function unlessAbsent(error: unknown): undefined {
  if (!hasCode(error, 'not_in_dimension')) throw error;
}

function textIn(node: Pick<Folder, 'title' | 'properties'> | undefined, field: string): string | null {
  const value = node && storedValue(node as Folder, field);
  return typeof value === 'string' ? value : null;
}

function linesOf(from: FolderTree, to: FolderTree | undefined, field: string, level: number, lines: Line[]): Line[] {
  const { id, parentId, path, ancestors, hasChildren, title } = from;
  const isTranslated = !!to && !isFallback(to);
  const [own, fallback] = isTranslated ? [textIn(to, field), null] : [null, textIn(to, field)];
  const version = Math.min(from.version, to?.version ?? Infinity);
  const source = textIn(from, field) ?? '';
  lines.push({
    id,
    parentId,
    path,
    ancestors,
    hasChildren,
    title,
    version,
    level,
    isTranslated,
    isShown: !!to,
    source,
    own,
    fallback,
  });
  const translated = new Map(to?.children.map((child) => [child.id, child]));
  for (const child of from.children) linesOf(child, translated.get(child.id), field, level + 1, lines);
  return lines;
}

/** Applies the target's texts in `changes` to the lines, and tells whether anything else changed. */
export function withChanges(
  lines: Line[],
  changes: Change[],
  { top, target, field: shown }: Pair,
): { lines: Line[]; isStale: boolean } {
  const ids = new Set<unknown>(lines.map(({ id }) => id));
  const texts = new Map<string | null, string>();
  let isStale = false;
  for (const { kind, folderId, fields } of changes.filter(({ nodeKind }) => nodeKind === 'folder')) {
    for (const { field, dim, to } of fields) {
      if (field === 'parentId' || field === 'position') {
        isStale ||= !top || ids.has(folderId) || ids.has(to);
      } else if (field === shown && kind === 'updated' && ids.has(folderId)) {
        if (typeof to === 'string' && isSameDim(dim ?? {}, target.dim)) texts.set(folderId, to);
        else isStale = true;
      }
    }
  }
  return { lines: withTexts(lines, texts), isStale };
}

export function withTexts(lines: Line[], texts: ReadonlyMap<string | null, string>): Line[] {
  return lines.map((line) =>
    texts.has(line.id) ? { ...line, isTranslated: true, own: texts.get(line.id) ?? null } : line,
  );
}

/** Saves the target's text, unless someone has changed it from `before` meanwhile. */
export async function saveText(
  line: Line,
  { source, target, field }: Pair,
  before: string | null,
  text: string,
): Promise<Folder> {
  const folder = line.id;
  // A folder that the target does not show yet needs a title before it can have a property.
  let title = !line.isTranslated && !line.isShown ? line.title : undefined;
  return guardedWrite(
    line.version,
    (ifMatch) =>
      api.updateFolder({ folder, dim: target.label, title, ...changesOf(new Map([[field, text]])) }, { ifMatch }),
    async () => {
      const { version } = await api.getFolder({ folder, dim: source.label });
      const { items } = await api.listVariants({ folder, dim: labelOf(source.dim) });
      const own = items.find((variant) => isSameDim(variant.dim, target.dim));
      const theirs = textIn(own, field);
      if (theirs !== null && theirs !== before && theirs !== text) throw new Collision(new Map([[field, theirs]]));
      if (own) title = undefined;
      return version;
    },
  );
}
