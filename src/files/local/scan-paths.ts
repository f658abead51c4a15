import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import { basename, resolve, sep } from 'node:path';
import { FoldexError } from '../../common/errors.ts';
import { comparableTitle } from '../../text/equal-titles.ts';
import { Title } from '../../tree/model/requests.ts';
import { DistinctNames } from '../names.ts';

/** What file managers leave in a directory. */
const CLUTTER = /^(\.DS_Store|Thumbs\.db|desktop\.ini)$/i;

export interface LocalNode {
  /** In bytes, since a name need not be UTF-8. */
  readonly path: Buffer;
  readonly title: string;
  readonly size: number;
  /** Missing for a file. */
  readonly children?: LocalNode[];
}

export interface ScanOptions {
  /** Directories that are never entered: Foldex's own. */
  readonly excluded: readonly string[];
  warn(message: string): void;
}

/** The files and directories at these paths, with titles that differ among siblings. Links below them are skipped. */
export async function scanPaths(paths: readonly string[], { excluded, warn }: ScanOptions): Promise<LocalNode[]> {
  const own = await Promise.all(excluded.map((path) => realpath(path).catch(() => undefined)));
  const scan = async (path: Buffer, name: string, titles: DistinctNames, isTop = false): Promise<LocalNode[]> => {
    const stats = await (isTop ? stat : lstat)(path);
    if (!stats.isFile() && !stats.isDirectory()) {
      if (isTop) throw new FoldexError('invalid_file', `${path} is neither a file nor a directory.`);
      warn(`${path} is skipped: it is ${stats.isSymbolicLink() ? 'a symbolic link' : 'no regular file'}.`);
      return [];
    }
    if (stats.isDirectory() && own.includes(await realpath(path))) return [];
    const wanted = Title.safeParse(name).data ?? 'Untitled';
    const title = titles.take(wanted);
    if (title !== wanted) warn(`${path} gets the title "${title}", since a sibling's name counts as equal.`);
    if (stats.isFile()) return [{ path, title, size: stats.size }];
    const [children, below] = [[] as LocalNode[], new DistinctNames(comparableTitle)];
    for (const entry of (await readdir(path, 'buffer')).sort(Buffer.compare)) {
      if (!CLUTTER.test(entry.toString()))
        children.push(...(await scan(Buffer.concat([path, Buffer.from(sep), entry]), entry.toString(), below)));
    }
    return [{ path, title, size: 0, children }];
  };
  const [nodes, titles] = [[] as LocalNode[], new DistinctNames(comparableTitle)];
  for (const path of new Set(paths.map((given) => resolve(given))))
    nodes.push(...(await scan(Buffer.from(path), basename(path), titles, true).catch(refuseUnreadable)));
  return nodes;
}

export function refuseUnreadable(error: NodeJS.ErrnoException): never {
  if (!error.syscall) throw error;
  const cause = error.code === 'ENOENT' ? 'there is no such file or directory' : error.code;
  throw new FoldexError('invalid_file', `${error.path ?? 'A file'} cannot be read: ${cause}. Check the path.`);
}
