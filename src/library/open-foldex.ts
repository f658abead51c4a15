import { openApp } from '../app.ts';
import type { Log } from '../common/log.ts';
import { loadConfig } from '../config/config.ts';
import type { SettingsInput } from '../config/settings-file.ts';
import { adminCaller } from '../tree/permissions/caller.ts';
import { type Foldex, foldexAt } from './foldex.ts';

/** What is left out is taken from the environment, as the command line takes it. */
export interface FoldexOptions {
  mongoUrl?: string;
  elasticsearchUrl?: string;
  redisUrl?: string;
  prefix?: string;
  /** Without `mongoUrl`, it also means: run embedded, whatever the environment says. */
  dataDir?: string;
  /** Take the place of the settings file, and are applied to the store as `foldex serve` applies that. */
  settings?: SettingsInput;
  /** The name under which the journal records changes. Default `library`. */
  actor?: string;
  /** Whether this process indexes and runs jobs in the background. Default true. */
  worker?: boolean;
  log?: Log;
}

/** Opens the store directly, with the rights of an admin. Close it to let the process end. */
export async function openFoldex(options: FoldexOptions = {}): Promise<Foldex> {
  const { dataDir, settings, log, actor = 'library', worker = true } = options;
  const unset = dataDir !== undefined && options.mongoUrl === undefined ? '' : undefined;
  const overrides = {
    MONGO_URL: options.mongoUrl ?? unset,
    ELASTICSEARCH_URL: options.elasticsearchUrl ?? unset,
    REDIS_URL: options.redisUrl,
    FOLDEX_PREFIX: options.prefix,
    FOLDEX_DATA_DIR: dataDir,
  };
  const app = await openApp(await loadConfig({ overrides, settings }), { log, settings: settings ? 'apply' : 'warn' });
  if (worker) app.work();
  return foldexAt(app, adminCaller(actor));
}
