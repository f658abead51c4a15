import { setMaxListeners } from 'node:events';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { createIndexer, type Indexer } from '../indexer/indexer.ts';
import { Access } from './access/access.ts';
import { hasCode } from './common/errors.ts';
import { type Log, silentLog } from './common/log.ts';
import { repeat } from './common/repeat.ts';
import { pause } from './common/retry.ts';
import { reconcileSettings, type SettingsPolicy } from './config/apply-file.ts';
import type { Config } from './config/config.ts';
import { Files } from './files/files.ts';
import { type Jobs, openJobs } from './jobs/jobs.ts';
import type { Engine } from './search/engine/engine.ts';
import { openEngine } from './search/engine/open-engine.ts';
import { createSearch, type Search } from './search/search.ts';
import { openStore } from './store/open-store.ts';
import { createTransfer, type Transfer } from './transfer/transfer.ts';
import type { Store } from './tree/db/store.ts';
import { Tree } from './tree/db/tree.ts';
import { applyRetention } from './tree/maintenance/retention.ts';
import type { Caller } from './tree/permissions/caller.ts';
import { announceTimes } from './tree/schedules/announce-times.ts';
import { runTask } from './tree/tasks/task.ts';
import { TASKS } from './tree/tasks/tasks.ts';
import { Webhooks } from './webhooks/webhooks.ts';

const FIRST_RETENTION_MS = 10_000;
const ANNOUNCE_MS = 1000;
const RETENTION_MS = 15 * 60_000;

export interface App {
  readonly config: Config;
  readonly log: Log;
  readonly tree: Tree;
  readonly jobs: Jobs;
  readonly files: Files;
  readonly engine: Engine;
  readonly indexer: Indexer;
  readonly search: Search;
  readonly transfer: Transfer;
  readonly access: Access;
  readonly webhooks: Webhooks;
  /** Makes this process index, run jobs, deliver webhooks and apply the retention settings, until it is closed. */
  work(): void;
  close(): Promise<void>;
}

export interface AppOptions {
  log?: Log;
  /** Default `warn`. */
  settings?: SettingsPolicy;
  /** Whether a store that does not exist is created, or refused. Default true. */
  create?: boolean;
  /** Waits for a store that is still starting, instead of failing. */
  wait?: boolean;
}

/** Wires every part by hand. The API, the commands, the library and the tests all start here. */
export async function openApp(
  config: Config,
  { log = silentLog, settings = 'warn', wait = false, create = true }: AppOptions = {},
): Promise<App> {
  const { prefix, redisUrl, elasticsearch, dataDir } = config;
  const closers: (() => Promise<unknown>)[] = [];
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const close = async (): Promise<void> => {
    stopping.abort();
    for (let closer = closers.pop(); closer; closer = closers.pop()) await closer();
  };
  try {
    const tree = new Tree(await (wait ? awaitStore(config, log) : openStore(config, { create, log })));
    closers.push(() => tree.close());
    await reconcileSettings(tree, config, settings, log);
    const engine = await openEngine({ elasticsearch, dataDir, prefix });
    closers.push(() => engine.close());
    const jobs = await openJobs({ tree, redisUrl, prefix, log });
    const files = new Files({
      tree,
      jobs,
      log,
      settings: config.settings.media,
      storageOptions: config,
      baseDir: dirname(config.settingsFile),
    });
    // Closing the files ends the readers, for which a job may be waiting.
    closers.push(() => Promise.all([jobs.close(), files.close()]));
    for (const task of TASKS) jobs.handle<{ caller: Caller }>(task.kind, (run) => runTask(tree, task, run));
    const readText = files.textOf.bind(files);
    const indexer = createIndexer({ tree, engine, readText, jobs, settings: config.settings.index, log });
    closers.push(() => indexer.stop());

    let retentionLoop: Promise<void> | undefined;
    let delivering: Promise<void> | undefined;
    let announcing: Promise<void> | undefined;
    closers.push(() => Promise.all([retentionLoop, announcing, delivering]));
    const app: App = {
      config,
      log,
      tree,
      jobs,
      files,
      engine,
      indexer,
      search: createSearch({ tree, engine, readText }),
      transfer: createTransfer({
        tree,
        blobs: files.context.blobs,
        jobs,
        presets: config.settings.presets,
        neosKeys: config.settings.neos,
        log,
      }),
      access: new Access({
        records: tree.store.records,
        recordedRoles: () => tree.read(({ schema }) => schema.record.roles),
        declaredRoles: config.settings.roles,
        settings: config.settings.access,
        log,
      }),
      webhooks: new Webhooks({ tree, settings: config.settings.webhooks, log }),
      work(): void {
        jobs.work();
        files.work();
        void indexer.start();
        retentionLoop ??= runRetention(app, stopping.signal);
        delivering ??= app.webhooks.work(stopping.signal);
        announcing ??= repeat(log, 'Announcing schedules', stopping.signal, async (signal) => {
          await pause(ANNOUNCE_MS, signal);
          if (!signal.aborted) await announceTimes(tree);
        });
      },
      close,
    };
    return app;
  } catch (error) {
    await close();
    throw error;
  }
}

async function awaitStore(config: Config, log: Log): Promise<Store> {
  for (;;) {
    try {
      return await openStore(config, { log });
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
      log.warn({}, `Waiting for MongoDB. ${error.message}`);
      await setTimeout(1000);
    }
  }
}

async function runRetention({ tree, config, indexer, jobs, transfer, log }: App, signal: AbortSignal): Promise<void> {
  const isJobOpen = async (id: string): Promise<boolean> =>
    ['queued', 'running'].includes((await jobs.find(id))?.state ?? '');
  const options = { tree, retention: config.settings.retention, keptSeq: () => indexer.keptSeq(), isJobOpen, signal };
  for (await pause(FIRST_RETENTION_MS, signal); !signal.aborted; await pause(RETENTION_MS, signal)) {
    await Promise.all([applyRetention(options), transfer.tidy()]).catch((err) =>
      log.warn({ err }, 'Applying the retention settings failed'),
    );
  }
}
