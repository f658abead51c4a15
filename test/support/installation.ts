import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type App, type AppOptions, openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/config/config.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { databaseUrl, dropFromServers, servers } from './servers.ts';

export type BackendName = 'embedded' | 'servers';

/** An empty Foldex of its own: a folder, and on the servers a database and a prefix. */
export class Installation {
  readonly name = `fxt${randomBytes(6).toString('hex')}`;
  readonly dir = mkdtempSync(join(tmpdir(), 'foldex-test-'));
  /** The variables that make a process, or `open`, use it. */
  readonly env: Record<string, string> = {
    FOLDEX_DATA_DIR: join(this.dir, 'data'),
    FOLDEX_PREFIX: this.name,
    PORT: '0',
  };
  readonly #closers: (() => unknown)[] = [];

  constructor(
    readonly backend: BackendName,
    settings?: SettingsInput,
  ) {
    if (settings) this.writeSettings(settings);
    if (backend === 'embedded' || !servers) return;
    this.env.MONGO_URL = databaseUrl(this.name);
    this.env.ELASTICSEARCH_URL = servers.elasticsearchUrl;
    this.env.REDIS_URL = servers.redisUrl;
  }

  writeSettings(settings: SettingsInput) {
    this.env.FOLDEX_CONFIG = join(this.dir, 'foldex.config.json');
    writeFileSync(this.env.FOLDEX_CONFIG, JSON.stringify(settings));
  }

  /** An app in this process. It neither indexes nor runs jobs by itself until `work()` is called. */
  async open(overrides: Record<string, string> = {}, options: AppOptions = {}): Promise<App> {
    const app = await openApp(await loadConfig({ env: this.env, overrides }), options);
    this.beforeDrop(() => app.close());
    return app;
  }

  /** Last added, first run. */
  beforeDrop(closer: () => unknown) {
    this.#closers.push(closer);
  }

  async drop() {
    for (const closer of this.#closers.splice(0).reverse()) await closer();
    if (this.backend === 'servers') await dropFromServers(this.name);
    rmSync(this.dir, { recursive: true, force: true });
  }
}
