import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Blobs } from '../../blobs/blobs.ts';
import type { Release } from '../../blobs/claims.ts';
import { FoldexError } from '../../common/errors.ts';
import { eachConcurrently } from '../../files/concurrency.ts';
import { queueReading } from '../../files/reading/queue.ts';
import { ZipArchive, type ZipSource } from '../../formats/zip.ts';
import { revisionsOf, type StoredFile } from '../../tree/model/file.ts';
import { ZIPPED_BACKUP, zippedBytes } from '../formats/backup.ts';
import type { Scratch } from '../storage/scratch-file.ts';
import type { Bytes, ImportFile } from '../streams.ts';
import { invalidFile } from './diagnostics.ts';
import { batchesOf, type ImportContext } from './staging/import-context.ts';
import { writeBatch } from './write/write-batch.ts';

/** Where the name of a zip's first entry starts. */
const NAME_OFFSET = 30;
const MAX_ENTRIES = 10_000_000;
const WIDTH = 4;

/** The bytes of the files in an import's backups: from zip backups, or else already in the storage. */
export class BackupBytes {
  readonly #archives: ZipArchive[] = [];
  /** The size of each hash that a staged file names. */
  readonly #named = new Map<string, number>();
  readonly #holds: Release[] = [];

  constructor(
    private readonly blobs: () => Promise<Blobs>,
    private readonly scratch: Scratch,
  ) {}

  /** The file's content; of a zip backup, that of the backup in it. */
  async *unzipped({ content, path }: ImportFile, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const chunks = (async function* (): AsyncGenerator<Uint8Array> {
      yield* content;
    })();
    try {
      let head = Buffer.alloc(0);
      for (let isOver = false; !isOver && head.length < NAME_OFFSET + ZIPPED_BACKUP.length; ) {
        const next = await chunks.next();
        if (next.done) isOver = true;
        else head = Buffer.concat([head, next.value]);
      }
      if (!isZipBackup(head)) {
        yield head;
        yield* chunks;
        return;
      }
      const source = (await fileSource(path)) ?? (await this.#spooled(head, chunks, signal));
      const archive = await ZipArchive.open(source, MAX_ENTRIES).catch(refuseDamaged);
      this.#archives.push(archive);
      yield* partOf(archive, ZIPPED_BACKUP);
    } finally {
      await chunks.return(undefined);
    }
  }

  need(file: StoredFile): void {
    for (const { hash, size } of revisionsOf(file)) this.#named.set(hash, size);
  }

  /** Stores what the archives have, and keeps collections away from all until `release`. Warns of bytes that are nowhere. */
  async store(context: ImportContext): Promise<void> {
    let [done, missing] = [0, 0];
    await eachConcurrently(this.#named, WIDTH, async ([hash, size]) => {
      context.report('storing', done++, this.#named.size);
      const blobs = await this.blobs();
      const archive = this.#archives.find((candidate) => candidate.has(zippedBytes(hash)));
      if (!context.options.dryRun) {
        const held = archive && (await blobs.put(partOf(archive, zippedBytes(hash)), { hash, maxBytes: size }));
        this.#holds.push(held?.release ?? (await blobs.hold(hash)));
      }
      if (!archive && !(await blobs.stat(hash))) missing++;
    });
    if (missing === 0) return;
    const message = `The storage lacks the bytes of ${missing} of the files' revisions. Import a zip backup, or use "foldex storage copy"`;
    context.diagnostics.warn({ file: 0, line: 0 }, message);
  }

  /** Has the files read, once they are written. */
  async queueReading(context: ImportContext): Promise<void> {
    const hashes = [...this.#named.keys()];
    for await (const batch of batchesOf(
      hashes.length,
      (at) => hashes[at],
      () => 10_000,
    )) {
      await writeBatch(context, async ({ reader: tx }) => {
        const holders = (await Promise.all(batch.map((hash) => tx.holdersOf(hash)))).flat();
        for (const holder of new Map(holders.map((node) => [node.id, node])).values()) await queueReading(tx, holder);
      });
    }
  }

  release(): Promise<void> {
    return eachConcurrently(this.#holds.splice(0), WIDTH, (release) => release());
  }

  async #spooled(head: Buffer, rest: Bytes, signal: AbortSignal | undefined): Promise<ZipSource> {
    const file = this.scratch.file();
    file.append(head);
    for await (const chunk of rest) {
      signal?.throwIfAborted();
      file.append(chunk);
    }
    return file;
  }
}

function isZipBackup(head: Buffer): boolean {
  const name = head.toString('latin1', NAME_OFFSET, NAME_OFFSET + ZIPPED_BACKUP.length);
  return head.toString('hex', 0, 4) === '504b0304' && name === ZIPPED_BACKUP;
}

async function fileSource(path: string | undefined): Promise<ZipSource | undefined> {
  const stats = path === undefined ? undefined : await stat(path);
  if (path === undefined || !stats?.isFile()) return undefined;
  return { size: stats.size, chunks: (start, end) => createReadStream(path, { start, end: end - 1 }) };
}

async function* partOf(archive: ZipArchive, path: string): AsyncGenerator<Buffer> {
  try {
    yield* archive.bytes(path);
  } catch (error) {
    refuseDamaged(error);
  }
}

function refuseDamaged(error: unknown): never {
  if (error instanceof FoldexError) throw error;
  throw invalidFile(`The zip backup is damaged or cut short (${(error as Error).message}). Export or copy it again.`);
}
