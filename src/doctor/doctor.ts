import { type App, openApp } from '../app.ts';
import { openStorage } from '../blobs/open-storage.ts';
import { type Fault, faultOf } from '../common/fault.ts';
import { silentLog } from '../common/log.ts';
import type { Config } from '../config/config.ts';
import { openEngine } from '../search/engine/open-engine.ts';
import { requireKnownFormat } from '../store/migrate.ts';
import { diagnoseStore } from '../store/open-store.ts';
import { FORMAT_VERSION } from '../tree/db/store.ts';
import { indexFaults, roleFaults, unappliedSettings } from './installation-checks.ts';

export interface Check {
  readonly name: string;
  readonly faults: readonly Fault[];
  /** A fact that is no fault. */
  readonly note?: string;
}

type Finding = Omit<Check, 'name'>;

export interface DoctorOptions {
  /** Rejects when the environment or the settings file is not valid. */
  loadConfig(): Promise<Config>;
  /** What keeps the HTTP service from starting. */
  checkServing(config: Config, isOpen: boolean): void;
}

/** Tries each connection, right, version and setting that Foldex relies on. It creates and migrates no store. */
export async function* examine({ loadConfig, checkServing }: DoctorOptions): AsyncGenerator<Check> {
  yield { name: 'Node.js', faults: nodeFaults(process.versions.node), note: process.version };
  let config: Config;
  try {
    config = await loadConfig();
  } catch (error) {
    yield { name: 'Settings', faults: [faultOf(error, 'Correct it, and run this again for the other checks.')] };
    return;
  }
  yield { name: 'Settings', faults: [], note: config.hasSettings ? config.settingsFile : 'no settings file' };

  let format: number | undefined;
  yield await check(
    config.mongoUrl ? 'MongoDB' : 'Data folder',
    `Check ${config.mongoUrl ? 'MONGO_URL' : 'FOLDEX_DATA_DIR'}.`,
    async () => {
      const diagnosis = await diagnoseStore(config);
      format = diagnosis.format && requireKnownFormat(diagnosis.format);
      return { faults: diagnosis.faults, note: formatNote(format) };
    },
  );
  const engine = await check(
    config.elasticsearch ? 'Elasticsearch' : 'Search',
    'Check the ELASTICSEARCH_ variables.',
    () => tryEngine(config),
  );
  yield engine;
  const { redisUrl, prefix, settings } = config;
  if (redisUrl) {
    const { diagnoseRedis } = await import('../jobs/bull/diagnose.ts');
    yield await check('Redis', 'Check REDIS_URL.', async () => ({ faults: await diagnoseRedis(redisUrl, prefix) }));
  }
  // A directory or database that the store's own check has not found is not created for this one.
  if (config.storageUrl || format) yield await check('File storage', 'Check FOLDEX_STORAGE.', () => tryStorage(config));
  if (settings.access.oidc) yield await check('OpenID provider', 'Check access.oidc.', () => tryProvider(config));

  const app = format === FORMAT_VERSION ? await openApp(config, { settings: 'ignore', create: false }) : undefined;
  try {
    yield await check('HTTP', 'Correct it.', async () => {
      const isOpen = app ? await app.access.isOpen() : format === 0 && !settings.access.oidc;
      checkServing(config, isOpen);
      return {
        faults: [],
        note: isOpen ? 'open to every caller on this machine, until the first token is made' : undefined,
      };
    });
    if (!app) return;
    const inStore = (name: string, faultsOf: (app: App) => Promise<Fault[]>): Promise<Check> =>
      check(name, 'Run this again.', async () => ({ faults: await faultsOf(app) }));
    yield await inStore('Recorded settings', unappliedSettings);
    yield await inStore('Roles', roleFaults);
    if (engine.faults.length === 0) yield await inStore('Index', indexFaults);
  } finally {
    await app?.close();
  }
}

async function check(name: string, defaultCure: string, run: () => Promise<Finding>): Promise<Check> {
  return { name, ...(await run().catch((error) => ({ faults: [faultOf(error, defaultCure)] }))) };
}

function nodeFaults(version: string): Fault[] {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major > 20 || (major === 20 && minor >= 19)
    ? []
    : [{ cause: `Node.js ${version} is too old.`, cure: 'Use 20.19 or later.' }];
}

function formatNote(format: number | undefined): string | undefined {
  if (format === 0) return 'no store yet; "foldex init" creates it';
  if (format === undefined || format === FORMAT_VERSION) return undefined;
  return `the store has format ${format}; the next command or start migrates it to ${FORMAT_VERSION}`;
}

async function tryEngine(config: Config): Promise<Finding> {
  const engine = await openEngine(config);
  return { faults: await engine.diagnose().finally(() => engine.close()) };
}

async function tryStorage(config: Config): Promise<Finding> {
  const { checkStorage } = await import('../files/storage/storage-admin.ts');
  const storage = await openStorage(config);
  const { url, steps } = await checkStorage(storage).finally(() => storage.close());
  const cure = 'Check FOLDEX_STORAGE, and the rights on it.';
  return {
    faults: steps.flatMap(({ step, error }) => (error ? [{ cause: `It cannot ${step}: ${error}`, cure }] : [])),
    note: url,
  };
}

async function tryProvider({ settings: { access } }: Config): Promise<Finding> {
  const { OidcKeys } = await import('../access/oidc-keys.ts');
  try {
    if (access.oidc) await new OidcKeys(access.oidc, silentLog).fetch();
    return { faults: [] };
  } catch (error) {
    const { cause } = error as { cause?: Error & { cause?: Error } };
    if (!cause) throw error;
    const reason = (cause.cause instanceof Error ? cause.cause : cause).message.replace(/\s+/g, ' ').slice(0, 200);
    const cure = 'Check access.oidc.issuer and jwksUrl, and that this machine can reach them.';
    return { faults: [{ cause: `The keys of ${access.oidc?.issuer} cannot be fetched: ${reason}.`, cure }] };
  }
}
