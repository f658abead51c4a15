import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { lstat, mkdir, rename, rm, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { hashOf } from '../../blobs/objects.ts';
import { FoldexError } from '../../common/errors.ts';
import type { Progress } from '../../tree/model/job.ts';
import type { Entry } from '../subtree-entries.ts';

export interface DownloadResult {
  /** The counts are of files. */
  created: number;
  updated: number;
  unchanged: number;
  /** Local files with other bytes, which stay as they are without `update`. */
  kept: string[];
  bytes: number;
}

/** Writes entries below a directory. A file appears whole or not at all, and no link is followed out of it. */
export async function downloadEntries(
  entries: AsyncIterable<Entry>,
  directory: string,
  { update = false, report }: { update?: boolean; report?: (progress: Progress) => void } = {},
): Promise<DownloadResult> {
  const result: DownloadResult = { created: 0, updated: 0, unchanged: 0, kept: [], bytes: 0 };
  let done = 0;
  try {
    for await (const { path: relative, modifiedAt, content } of entries) {
      if (done === 0) await mkdir(directory, { recursive: true });
      report?.({ done: ++done, total: null });
      const path = join(directory, relative);
      const stats = await lstat(path).catch(() => undefined);
      if (stats && !(content ? stats.isFile() : stats.isDirectory()))
        throw new FoldexError(
          'invalid_request',
          `${path} is in the way: it is no ${content ? 'file' : 'directory'}. Move it, or choose another directory.`,
        );
      if (!content) await mkdir(path, { recursive: true });
      else if (stats?.size === content.size && (await hashOf(createReadStream(path))) === content.hash)
        result.unchanged++;
      else if (stats && !update) result.kept.push(path);
      else {
        await writeWhole(path, content, modifiedAt);
        result[stats ? 'updated' : 'created']++;
        result.bytes += content.size;
      }
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new FoldexError('invalid_request', `${directory} cannot be written: ${(error as Error).message}.`);
  }
  return result;
}

async function writeWhole(path: string, content: NonNullable<Entry['content']>, modifiedAt: Date): Promise<void> {
  const temporary = join(dirname(path), `.foldex-${randomUUID()}`);
  const digest = createHash('sha256');
  async function* hashed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      digest.update(chunk);
      yield chunk;
    }
  }
  try {
    await pipeline(await content.open(), hashed, createWriteStream(temporary, { flags: 'wx' }));
    if (digest.digest('hex') !== content.hash)
      throw new FoldexError('store_unusable', `The stored bytes of ${path} are damaged. Run "foldex storage verify".`);
    await utimes(temporary, modifiedAt, modifiedAt);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}
