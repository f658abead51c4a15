import { mkdirSync, statSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FoldexError } from '../../../common/errors.ts';
import { Connection, isBusy } from '../../../sqlite/connection.ts';
import { type Generation, IndexMissing } from '../indices.ts';
import { IndexFile } from './index-file.ts';

const PATIENCE_MS = 10_000;

/**
 * One database file for each generation. A rebuild then never holds up the live index, and dropping one is as quick
 * as removing its file.
 */
export class GenerationFiles {
  readonly #open = new Map<string, { file: IndexFile; inode: number | undefined }>();
  #isClosed = false;

  constructor(private readonly directory: string) {}

  /** `work` sees one moment. */
  read<T>(generation: Generation, work: (file: IndexFile) => T): Promise<T> {
    return this.#patiently(generation, () => this.#file(generation).transaction('DEFERRED', work));
  }

  write<T>(generation: Generation, work: (file: IndexFile) => T, { create = false } = {}): Promise<T> {
    return this.#patiently(generation, () => this.#file(generation, create).transaction('IMMEDIATE', work));
  }

  async list(): Promise<string[]> {
    const names = await readdir(this.directory).catch((error) =>
      error.code === 'ENOENT' ? [] : Promise.reject(error),
    );
    return [...new Set(names.flatMap((name) => /^(.+)\.db(-wal|-shm)?$/.exec(name)?.[1] ?? []))].sort();
  }

  async drop(id: string): Promise<void> {
    this.#forget(id);
    for (const suffix of ['', '-wal', '-shm']) await rm(this.#path(id) + suffix, { force: true });
    this.#forget(id);
  }

  close(): void {
    this.#isClosed = true;
    for (const id of this.#open.keys()) this.#forget(id);
  }

  #file(generation: Generation, create = false): IndexFile {
    if (this.#isClosed) throw new FoldexError('search_unavailable', 'The search index has been closed.');
    // Another process may have dropped any of them, and their disk space is held until they are closed.
    for (const [id, { inode }] of this.#open) if (this.#inodeOf(id) !== inode) this.#forget(id);
    const { id } = generation;
    const known = this.#open.get(id);
    if (known) return known.file;
    if (create) mkdirSync(this.directory, { recursive: true });
    else if (this.#inodeOf(id) === undefined) throw new IndexMissing(generation);
    const file = new IndexFile(new Connection(this.#path(id)), generation);
    this.#open.set(id, { file, inode: this.#inodeOf(id) });
    return file;
  }

  /** Waits for another process's lock on a timer, so that this one goes on serving. */
  async #patiently<T>(generation: Generation, attempt: () => T): Promise<T> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!isBusy(error) || Date.now() > deadline) throw failureOf(error, generation);
      }
      await sleep(2);
    }
  }

  #forget(id: string): void {
    this.#open.get(id)?.file.close();
    this.#open.delete(id);
  }

  #inodeOf(id: string): number | undefined {
    return statSync(this.#path(id), { throwIfNoEntry: false })?.ino;
  }

  #path(id: string): string {
    return join(this.directory, `${id}.db`);
  }
}

/** A damaged file counts as a missing one, which the indexer builds again. */
function failureOf(error: unknown, generation: Generation): unknown {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return new IndexMissing(generation);
  if (!/^SQLITE_(BUSY|FULL|IOERR|READONLY|CANTOPEN)|^E[A-Z]+$/.test(code)) return error;
  const cure = 'Check the disk, the rights to the data folder, and other processes that use it.';
  return new FoldexError('search_unavailable', `The search index cannot be used (${code}). ${cure}`);
}
