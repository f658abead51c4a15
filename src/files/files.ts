import type { Blobs } from '../blobs/blobs.ts';
import type { Collected } from '../blobs/collect.ts';
import { openStorage } from '../blobs/open-storage.ts';
import { Consumer } from '../changes/consumer.ts';
import { FoldexError } from '../common/errors.ts';
import { repeat } from '../common/repeat.ts';
import { pause } from '../common/retry.ts';
import type { Media } from '../media/media.ts';
import { EXTRACTION, PUBLICATION, type StoredFile } from '../tree/model/file.ts';
import type { Progress } from '../tree/model/job.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import { eachConcurrently } from './concurrency.ts';
import type { FileContext } from './context.ts';
import { type FileOptions, FileService } from './file-service.ts';
import type { Publisher } from './publishing/publisher.ts';
import { Extractions } from './reading/extractions.ts';
import { READ_FILES } from './reading/queue.ts';
import { drainLane, type ReadingParts, readingJobs } from './reading/reading-job.ts';
import { Renditions } from './renditions.ts';
import { storedFiles } from './storage/named-bytes.ts';
import type { GcOptions, StorageCheck, StorageCopy, StorageVerification } from './storage/storage-admin.ts';

const FIRST_UPKEEP_MS = 10_000;
const UPKEEP_MS = 60_000;
const GC_EVERY_MS = 6 * 3600_000;
/** The kind and id of the record with the time of the workers' last collection. */
const LAST_GC = 'last-gc';

type Report = (progress: Progress) => void;

export interface FilesOptions extends Omit<FileContext, 'blobs' | 'media'> {
  /** Plugins are found from here. */
  readonly baseDir: string;
}

const storageAdmin = (): Promise<typeof import('./storage/storage-admin.ts')> => import('./storage/storage-admin.ts');

/** The files of an installation. It opens no storage and loads no reader before the first file needs it. */
export class Files {
  readonly context: FileContext;
  readonly #parts: ReadingParts;
  readonly #consumer: Consumer;
  readonly #closing = new AbortController();
  #blobs: Promise<Blobs> | undefined;
  #media: Promise<Media> | undefined;
  #publisher: Promise<Publisher> | undefined;
  #working: Promise<unknown> | undefined;

  constructor({ baseDir, ...options }: FilesOptions) {
    const { tree, jobs, log, settings, storageOptions } = options;
    const openBlobs = async (): Promise<Blobs> =>
      new (await import('../blobs/blobs.ts')).Blobs(await openStorage(storageOptions));
    const context: FileContext = {
      ...options,
      blobs: () => {
        this.#blobs ??= openBlobs().catch((error) => {
          this.#blobs = undefined;
          throw error;
        });
        return this.#blobs;
      },
      media: () => {
        this.#media ??= import('../media/open-media.ts').then(({ openMedia }) => openMedia(settings, { baseDir, log }));
        return this.#media;
      },
    };
    this.context = context;
    this.#parts = { context, extractions: new Extractions(context), renditions: new Renditions(context) };
    this.#consumer = new Consumer({ tree, log, name: 'publisher', activity: 'Publishing' });
    jobs.handle<{ lane: string }>(READ_FILES, (run) => drainLane(this.#parts, run));
  }

  as(caller: Caller, options?: FileOptions): FileService {
    return new FileService(this.#parts, caller, options);
  }

  /** The start of a file's text, with no regard to rights. Ask only once it has been read, or this reads it. */
  async textOf(file: Pick<StoredFile, 'hash' | 'size' | 'mediaType'>, maxLength: number): Promise<string> {
    let text = '';
    for await (const chunk of (await this.#parts.extractions.text({ ...file, name: file.hash })).setEncoding('utf8')) {
      text += chunk;
      if (text.length >= maxLength) break;
    }
    return text.slice(0, maxLength).toWellFormed();
  }

  /** Resolves once all uploads so far are read, drawn and filed, here if no worker does it. */
  async finishReading(report?: Report): Promise<void> {
    const done: number[] = [];
    const finish = (id: string, index: number): Promise<unknown> =>
      this.context.jobs.finish(id, (progress) => {
        done[index] = progress.done;
        report?.({ done: done.reduce((sum, count) => sum + count, 0), total: null });
      });
    await Promise.all((await readingJobs(this.context)).map(finish));
  }

  /** Resolves once all that is written has been published. Without `media.publish`, at once. */
  async finishPublishing(): Promise<void> {
    if (this.context.settings.publish) await (await this.#openPublisher()).catchUp();
  }

  /** Compares every file with the target, and mends what differs. */
  async publish(): Promise<{ published: number }> {
    const publisher = await this.#openPublisher();
    await publisher.requestAll();
    await publisher.catchUp();
    return { published: (await this.context.tree.store.records.list(PUBLICATION, { containing: '"url"' })).length };
  }

  /** Draws the missing renditions of all live files. */
  async createRenditions(preset?: string, report?: Report): Promise<{ files: number; created: number }> {
    const { renditions, context } = this.#parts;
    renditions.requirePreset(preset);
    const counts = { files: 0, created: 0 };
    for await (const page of storedFiles(context.tree)) {
      await eachConcurrently(page, 4, async (node) => {
        if (!(await context.tree.read((reader) => reader.lineage(node)))) return;
        for (const { title, file } of node.variants) {
          const drawn = file ? await renditions.drawAll({ ...file, name: title }, { preset }) : 0;
          counts.created += drawn;
        }
        report?.({ done: ++counts.files, total: null });
      });
    }
    return counts;
  }

  async clearRenditions(preset?: string): Promise<{ removed: number }> {
    return { removed: await this.#parts.renditions.clear(preset) };
  }

  async checkStorage(): Promise<StorageCheck> {
    return (await storageAdmin()).checkStorage((await this.context.blobs()).storage);
  }

  async verifyStorage(report?: Report): Promise<StorageVerification> {
    return (await storageAdmin()).verifyStorage(this.context, report);
  }

  async copyStorage(url: string, report?: Report): Promise<StorageCopy> {
    return (await storageAdmin()).copyStorage(this.context, url, report);
  }

  async collectGarbage(options?: GcOptions): Promise<Collected> {
    return (await storageAdmin()).collectGarbage(this.context, options);
  }

  /** Makes this process publish and collect garbage, until it is closed. */
  work(): void {
    const { log, settings } = this.context;
    const { signal } = this.#closing;
    this.#working ??= Promise.all([
      this.#keepUp(signal),
      settings.publish && repeat(log, 'Publishing', signal, async () => (await this.#openPublisher()).run(signal)),
    ]);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#working;
    const opened = await Promise.allSettled([this.#publisher, this.#media, this.#blobs]);
    for (const part of opened) if (part.status === 'fulfilled') await part.value?.close();
  }

  async #openPublisher(): Promise<Publisher> {
    const { publish } = this.context.settings;
    if (!publish)
      throw new FoldexError('invalid_settings', 'Nothing is to be published. Set media.publish in the settings file.');
    this.#publisher ??= import('./publishing/publisher.ts').then(
      ({ Publisher }) => new Publisher(this.#parts, this.#consumer, publish),
    );
    return this.#publisher;
  }

  async #keepUp(signal: AbortSignal): Promise<void> {
    for (await pause(FIRST_UPKEEP_MS, signal); !signal.aborted; await pause(UPKEEP_MS, signal)) {
      await this.#upkeep(signal).catch(
        (err) => signal.aborted || this.context.log.warn({ err }, 'Looking after the files failed'),
      );
    }
  }

  async #upkeep(signal: AbortSignal): Promise<void> {
    const { tree, settings } = this.context;
    const { records } = tree.store;
    await readingJobs(this.context);
    // A position that no process moves would keep the journal for ever.
    if (!settings.publish && (await this.#consumer.position()) !== undefined && !(await this.#consumer.isRunning()))
      await this.#consumer.unsubscribe();
    if ((await records.list(EXTRACTION, { limit: 1 })).length === 0) return;
    const now = Date.now();
    const turn = await records.update<number>(LAST_GC, LAST_GC, (last) =>
      now - (last ?? 0) < GC_EVERY_MS ? last : now,
    );
    if (turn === now) await this.collectGarbage({ onlyKnown: true, signal });
  }
}
