import { createWriteStream, type Stats } from 'node:fs';
import { mkdir, open, readdir, rename, rm, rmdir, stat, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { FoldexError } from '../../common/errors.ts';
import { requireFolder, requireKey, UPLOADS } from '../keys.ts';
import type { ByteRange, Staged, Storage, StoredObject, Unfinished } from '../storage.ts';

const BUFFER_BYTES = 1024 * 1024;
const READ_BYTES = 256 * 1024;
/** A deletion beside a commit may remove the empty folder that the commit has just made. */
const RENAME_TRIES = 20;

/** Objects as files below a directory. An upload is written beside them, synced, and renamed into place. */
export class DiskStorage implements Storage {
  readonly url: string;

  constructor(private readonly root: string) {
    this.url = pathToFileURL(root).href;
  }

  async stage(uploadId: string, content: AsyncIterable<Uint8Array>): Promise<Staged> {
    const temporary = join(this.root, UPLOADS, uploadId);
    const discard = (): Promise<void> => rm(temporary, { force: true });
    try {
      const created = await mkdir(dirname(temporary), { recursive: true });
      if (created) await syncFolders(this.root, dirname(created));
      const file = await open(temporary, 'wx');
      await pipeline(content, createWriteStream('', { fd: file, highWaterMark: BUFFER_BYTES }));
    } catch (error) {
      await discard().catch(() => {});
      return this.#fail(error);
    }
    return { commit: (key) => this.#commit(temporary, this.pathOf(key)).catch(this.#fail), discard };
  }

  async #commit(temporary: string, path: string): Promise<void> {
    await sync(temporary, 'r+');
    for (let tries = 1; ; tries++) {
      try {
        await mkdir(dirname(path), { recursive: true });
        await rename(temporary, path);
        break;
      } catch (error) {
        if (!isAbsence(error) || tries === RENAME_TRIES) throw error;
      }
    }
    await syncFolders(dirname(path), this.root);
  }

  async read(key: string, range?: ByteRange): Promise<Readable | undefined> {
    if (!(await this.stat(key))) return undefined;
    const file = await open(this.pathOf(key)).catch(this.#absent);
    return file?.createReadStream({ ...range, highWaterMark: READ_BYTES });
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    return objectOf(key, await stat(this.pathOf(key)).catch(this.#absent));
  }

  async *list(folder: string): AsyncGenerator<StoredObject> {
    yield* this.#walk(requireFolder(folder));
  }

  async *#walk(folder: string): AsyncGenerator<StoredObject> {
    for (const name of (await readdir(join(this.root, folder)).catch(this.#absent)) ?? []) {
      const key = folder + name;
      if (key === UPLOADS) continue;
      const stats = await stat(join(this.root, key)).catch(this.#absent);
      const object = objectOf(key, stats);
      if (object) yield object;
      else if (stats?.isDirectory()) yield* this.#walk(`${key}/`);
    }
  }

  async delete(key: string): Promise<void> {
    await unlink(this.pathOf(key)).catch(this.#absent);
    try {
      for (let folder = dirname(key); folder !== '.'; folder = dirname(folder)) await rmdir(join(this.root, folder));
    } catch {
      // The first folder that is not empty ends the tidying.
    }
  }

  async *unfinished(): AsyncGenerator<Unfinished> {
    for await (const { key, storedAt } of this.#walk(`${UPLOADS}/`)) {
      const remove = (): Promise<void> => rm(join(this.root, key), { force: true }).catch(this.#fail);
      yield { uploadId: key.slice(UPLOADS.length + 1), activeAt: storedAt, remove };
    }
  }

  pathOf(key: string): string {
    return join(this.root, requireKey(key));
  }

  async close(): Promise<void> {}

  readonly #absent = (error: unknown): undefined => (isAbsence(error) ? undefined : this.#fail(error));

  readonly #fail = (error: unknown): never => {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const cure = code === 'ENOSPC' || code === 'EDQUOT' ? 'Free some space.' : 'Check the path, and its permissions.';
    const message = `The directory ${this.root} cannot be used (${code} in ${syscall}). ${cure}`;
    throw new FoldexError('store_unusable', message, {}, { cause: error });
  };
}

function objectOf(key: string, stats: Stats | undefined): StoredObject | undefined {
  return stats?.isFile() ? { key, size: stats.size, storedAt: Math.floor(stats.mtimeMs) } : undefined;
}

function isAbsence(error: unknown): boolean {
  return /^ENO(ENT|TDIR)$/.test((error as NodeJS.ErrnoException).code ?? '');
}

async function sync(path: string, flags: string): Promise<void> {
  const file = await open(path, flags);
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes new names durable, in `folder` and each folder above it up to `top`. Windows cannot sync a folder. */
async function syncFolders(folder: string, top: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folders = [folder];
  for (let at = folder; at.length > top.length; at = dirname(at)) folders.push(dirname(at));
  const ignoreUnsupported = (error: NodeJS.ErrnoException): void => {
    if (!/^(ENOENT|EINVAL|ENOTSUP)$/.test(error.code ?? '')) throw error;
  };
  await Promise.all(folders.map((path) => sync(path, 'r').catch(ignoreUnsupported)));
}
