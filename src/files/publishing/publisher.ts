import { setTimeout } from 'node:timers/promises';
import { openStorage } from '../../blobs/open-storage.ts';
import type { Consumer } from '../../changes/consumer.ts';
import { FoldexError } from '../../common/errors.ts';
import { splitTitles } from '../../text/title-path.ts';
import type { ReadContext, Reader } from '../../tree/db/reader.ts';
import { findFolder, followTitles } from '../../tree/folders/locate.ts';
import { PUBLICATION } from '../../tree/model/file.ts';
import { isWithin, type Lineage } from '../../tree/model/lineage.ts';
import type { Change, Folder } from '../../tree/model/model.ts';
import { walkBelow } from '../../tree/traversal/walk.ts';
import { SYSTEM } from '../context.ts';
import { isMissingBytes } from '../reading/extractions.ts';
import type { ReadingParts } from '../reading/reading-job.ts';
import { addressing, type Publishing } from './addresses.ts';
import { publishFile, type Site } from './publish-file.ts';

/** The kind and id of the record with the settings and top folders under which all files were last published. */
const PUBLISHED_UNDER = 'published-under';
const POLL_MS = 25;
/** How long a command waits for another process's publishing that makes no progress. */
const STALL_MS = 60_000;

/** Keeps the target equal to the files below `publish.under`, as a consumer of the journal. */
export class Publisher {
  readonly #addressOf: Site['addressOf'];
  #target: Promise<Site['target']> | undefined;
  #failure: unknown;
  #isHandling = false;

  constructor(
    private readonly parts: ReadingParts,
    private readonly consumer: Consumer,
    private readonly publish: Publishing,
  ) {
    this.#addressOf = addressing(publish, parts.context.storageOptions);
  }

  /** Publishes whenever this process holds the lease, until `signal` aborts. */
  async run(signal: AbortSignal): Promise<void> {
    const { tree } = this.parts.context;
    const isNew = (await this.consumer.position()) === undefined;
    await this.consumer.subscribe();
    const isStale = await tree.read(async (reader) => (await this.#scopeOf(reader)).isStale);
    if (isNew || isStale) await this.requestAll();
    await this.consumer.consume(signal, async (changes, held) => {
      this.#isHandling = true;
      try {
        await this.#handle(changes, held);
      } catch (error) {
        this.#failure = error;
        throw error;
      } finally {
        this.#isHandling = false;
      }
    });
  }

  /** Has every file compared with the target. The entry in the journal changes nothing, and wakes the consumer. */
  async requestAll(): Promise<void> {
    await this.consumer.subscribe();
    await this.parts.context.tree.write(SYSTEM, async (tx) => {
      tx.setRecord(PUBLISHED_UNDER, PUBLISHED_UNDER, undefined);
      tx.log('reindexed', null);
    });
  }

  /** Resolves once all that is written has been published, here if no worker does it. Rejects with what hinders that. */
  async catchUp(): Promise<void> {
    const { tree } = this.parts.context;
    const stop = new AbortController();
    this.#failure = undefined;
    const running = this.run(stop.signal).catch((error) => {
      this.#failure = error;
    });
    try {
      const seq = await tree.read(({ head }) => head.seq);
      for (let seen = { position: -1, at: Date.now() }; ; await setTimeout(POLL_MS)) {
        if (this.#failure) throw this.#failure;
        const position = (await this.consumer.position()) ?? -1;
        if (position >= seq && (await tree.store.records.get(PUBLISHED_UNDER, PUBLISHED_UNDER))) return;
        if (position !== seen.position || this.#isHandling) seen = { position, at: Date.now() };
        if (Date.now() - seen.at > STALL_MS)
          throw new FoldexError('store_unavailable', 'Another process is publishing, and is not done. See its log.');
      }
    } finally {
      stop.abort();
      await running;
    }
  }

  async close(): Promise<void> {
    await (await this.#target?.catch(() => undefined))?.close();
  }

  async #handle(changes: readonly Change[], signal: AbortSignal): Promise<void> {
    const { tree, storageOptions, log } = this.parts.context;
    const { publish, parts } = this;
    this.#target ??= Promise.resolve(
      publish.target ? openStorage({ ...storageOptions, storageUrl: publish.target }) : undefined,
    );
    const site = { parts, publish, target: await this.#target, addressOf: this.#addressOf };
    const { scope, ids } = await tree.read(async (reader) => {
      const scope = await this.#scopeOf(reader);
      return { scope, ids: await (scope.isStale ? filesBelow(reader, scope.tops) : filesTouchedBy(reader, changes)) };
    });
    const published = scope.isStale ? await this.#publishedIds() : [];
    const nodeOf = async (reader: Reader, id: string): Promise<Folder | undefined> => {
      const lineage = await reader.lineage(id);
      return scope.tops.some((top) => !top || isWithin(lineage ?? null, top.folder.id)) ? lineage?.folder : undefined;
    };
    // Those that were published go first, since they may give up an address that another one takes.
    for (const id of new Set([...published, ...ids])) {
      signal.throwIfAborted();
      await publishFile(site, id, await tree.read((reader) => nodeOf(reader, id)), scope.isStale).catch((error) => {
        if (!isMissingBytes(error)) throw error;
        log.warn({ err: error, file: id }, 'A file is not published');
      });
    }
    if (scope.isStale) await tree.store.records.update(PUBLISHED_UNDER, PUBLISHED_UNDER, () => scope.fingerprint);
  }

  /** The folders that `under` names now, where `null` is the whole tree, and whether that or a setting has changed. */
  async #scopeOf(reader: Reader): Promise<{ tops: (Lineage | null)[]; fingerprint: string; isStale: boolean }> {
    const context = { reader, point: reader.schema.space.defaultPoint };
    const tops = (await Promise.all(this.publish.under.map((ref) => topsNamed(context, ref)))).flat();
    const { presets, image } = this.parts.context.settings;
    const fingerprint = JSON.stringify([this.publish, presets, image, tops.map((top) => top?.folder.id)]);
    return { tops, fingerprint, isStale: (await reader.record(PUBLISHED_UNDER, PUBLISHED_UNDER)) !== fingerprint };
  }

  async #publishedIds(): Promise<string[]> {
    const ids: string[] = [];
    for (;;) {
      const page = await this.parts.context.tree.store.records.list(PUBLICATION, { after: ids.at(-1), limit: 1000 });
      if (page.length === 0) return ids;
      ids.push(...page.map(({ id }) => id));
    }
  }
}

/** By id, path or title path. */
async function topsNamed(
  { reader, point }: Pick<ReadContext, 'reader' | 'point'>,
  ref: string,
): Promise<(Lineage | null)[]> {
  if (ref === '/') return [null];
  const lineage = await findFolder(reader, ref);
  if (lineage) return [lineage];
  const titles = splitTitles(ref);
  const { found, depth } = await followTitles(reader, point, titles);
  return depth === titles.length ? found : [];
}

async function filesBelow(reader: Reader, tops: readonly (Lineage | null)[]): Promise<string[]> {
  const ids = tops.flatMap((top) => (top?.folder.kind === 'file' ? [top.folder.id] : []));
  for await (const batch of walkBelow(reader.snapshot, tops, { kinds: ['folder', 'file'] }))
    for (const { folder } of batch) if (folder.kind === 'file') ids.push(folder.id);
  return ids;
}

async function filesTouchedBy(reader: Reader, changes: readonly Change[]): Promise<string[]> {
  const idsOf = (isWanted: (change: Change) => boolean): string[] =>
    changes.filter(isWanted).flatMap(({ folderId }) => folderId ?? []);
  const displaced = idsOf(({ kind, nodeKind }) => !nodeKind && ['moved', 'deleted', 'restored'].includes(kind));
  const tops = await Promise.all(displaced.map((id) => reader.ancestry(id)));
  return [
    ...idsOf(({ nodeKind }) => nodeKind === 'file'),
    ...(await filesBelow(
      reader,
      tops.filter((top) => !!top),
    )),
  ];
}
