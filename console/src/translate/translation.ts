import { api, type Change, type Folder, type FolderTree, hasCode, type Input, paginate } from '../data/api.ts';
import { Collision, guardedWrite } from '../data/guarded-write.ts';
import { type Dim, isFallback, isSameDim, labelOf, type Point } from '../data/points.ts';

/** A folder's titles at two points. */
export interface Line extends Pick<Folder, 'id' | 'parentId' | 'path' | 'ancestors' | 'hasChildren' | 'version'> {
  level: number;
  source: string;
  /** The target's own title, or `null` while it is untranslated. */
  own: string | null;
  /** The fallback title that the target shows meanwhile, or `null` if the folder is hidden there. */
  fallback: string | null;
}

export interface Pair {
  /** The subtree's top, or empty for the whole tree. */
  top: string;
  source: Point;
  target: Point;
}

/** Every folder of the subtree that the source shows, each before its children. */
export async function loadLines({ top, source, target }: Pair, signal: AbortSignal): Promise<Line[]> {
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
      subtrees[index] = linesOf(from, to, 0, []);
    }
  };
  await Promise.all([work(), work()]);
  return subtrees.flat();
}

function unlessAbsent(error: unknown): undefined {
  if (!hasCode(error, 'not_in_dimension')) throw error;
}

function linesOf(from: FolderTree, to: FolderTree | undefined, level: number, lines: Line[]): Line[] {
  const { id, parentId, path, ancestors, hasChildren, title: source } = from;
  const [own, fallback] = to && isFallback(to) ? [null, to.title] : [to?.title ?? null, null];
  const version = Math.min(from.version, to?.version ?? Infinity);
  lines.push({ id, parentId, path, ancestors, hasChildren, version, level, source, own, fallback });
  const translated = new Map(to?.children.map((child) => [child.id, child]));
  for (const child of from.children) linesOf(child, translated.get(child.id), level + 1, lines);
  return lines;
}

/** Applies the target titles in `changes` to the lines, and tells whether anything else changed. */
export function withChanges(
  lines: Line[],
  changes: Change[],
  { top, target }: Pair,
): { lines: Line[]; isStale: boolean } {
  const ids = new Set<unknown>(lines.map(({ id }) => id));
  const titles = new Map<string | null, string>();
  let isStale = false;
  for (const { kind, folderId, fields } of changes) {
    for (const { field, dim, to } of fields) {
      if (field === 'parentId' || field === 'position') {
        isStale ||= !top || ids.has(folderId) || ids.has(to);
      } else if (field === 'title' && kind === 'updated' && ids.has(folderId)) {
        if (typeof to === 'string' && isSameDim(dim ?? {}, target.dim)) titles.set(folderId, to);
        else isStale = true;
      }
    }
  }
  return { lines: withTitles(lines, titles), isStale };
}

export function withTitles(lines: Line[], titles: ReadonlyMap<string | null, string>): Line[] {
  return lines.map((line) => (titles.has(line.id) ? { ...line, own: titles.get(line.id) ?? null } : line));
}

/** Saves the target's title, unless someone has changed it from `before` meanwhile. */
export async function saveTitle(
  line: Line,
  { source, target }: Pair,
  before: string | null,
  title: string,
): Promise<Folder> {
  const folder = line.id;
  const ownTitle = async (dim: Dim): Promise<string | null> => {
    const { items } = await api.listVariants({ folder, dim: labelOf(source.dim) });
    return items.find((variant) => isSameDim(variant.dim, dim))?.title ?? null;
  };
  return guardedWrite(
    line.version,
    (ifMatch) => api.updateFolder({ folder, dim: target.label, title }, { ifMatch }),
    async () => {
      const { version } = await api.getFolder({ folder, dim: source.label });
      const theirs = await ownTitle(target.dim);
      if (theirs !== before && theirs !== title) throw new Collision(new Map([['title', theirs]]));
      return version;
    },
  );
}
