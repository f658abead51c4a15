import { expect, vi } from 'vitest';
import type { App } from '../../src/app.ts';
import { parseSettings, recordedPartOf, type SettingsInput } from '../../src/config/settings-file.ts';
import { readIndexState } from '../../src/search/consistency/index-state.ts';
import { applySettings } from '../../src/tree/maintenance/apply-settings.ts';
import type { Backend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { HttpProxy } from '../support/proxy.ts';
import { servers } from '../support/servers.ts';
import { numbers, TestTree, tester } from '../support/tree.ts';

export const eventually = <T>(check: () => Promise<T> | T) => vi.waitFor(check, { timeout: 60_000, interval: 25 });

/** A tree with its index, and shorthands for both. */
export class Indexed extends TestTree {
  constructor(
    app: App,
    readonly installation: Installation,
  ) {
    super(app);
  }

  get context() {
    const { tree, jobs, engine, config, log } = this.app;
    return { tree, jobs, log, records: tree.store.records, indices: engine.indices, settings: config.settings.index };
  }

  /** Drops the whole journal, whatever the indexer needs. */
  async trimJournal() {
    await this.app.tree.store.trimJournal(await this.seq(), '9999');
  }

  state() {
    return readIndexState(this.app.tree.store.records);
  }

  async live() {
    const { live } = await this.state();
    if (!live) throw new Error('There is no live generation.');
    return live;
  }

  async caughtUp() {
    expect(await this.app.indexer.catchUp(await this.seq())).toBe(true);
    return this;
  }

  async jobResult<T>(job: Promise<{ id: string; result: T | null }>) {
    return this.app.jobs.finish<T>((await job).id);
  }

  rebuild() {
    return this.jobResult(this.app.indexer.rebuild('tester'));
  }

  rollback() {
    return this.jobResult(this.app.indexer.rollback('tester'));
  }

  cleanup() {
    return this.jobResult(this.app.indexer.cleanup('tester'));
  }

  verify(options?: { repair: boolean }) {
    return this.jobResult(this.app.indexer.verify('tester', options));
  }

  applySettings(settings: SettingsInput) {
    return applySettings(this.app.tree, tester, recordedPartOf(parseSettings(settings, 'settings')));
  }

  search(query: object = {}, dim?: string) {
    return this.app.search.search(tester, dim, query);
  }

  /** What the engine holds of a folder, at each point in turn. */
  async stored(id: string) {
    const live = await this.live();
    return Promise.all(live.points.map(async ({ key }) => (await this.app.engine.indices.get(live, key, [id]))[0]));
  }

  /** `/top`, with `width` children that have `depth` children each. */
  async wide(top: string, width: number, depth: number) {
    await this.add(top);
    const parents = await this.fill(top, numbers(width, 'p'));
    for (const parent of parents) await this.fill(parent, numbers(depth));
    return parents;
  }

  /** Compares what the engine can find with what the tree's own reads answer, so not with the projection. */
  async expectIndexEqualsTree() {
    const { indices } = this.app.engine;
    const live = await this.live();
    const { points } = await this.app.tree.read(({ schema }) => schema.space);
    expect(live.points.map(({ key }) => key).sort()).toEqual(points.map(({ key }) => key).sort());
    for (const { key, label } of points) {
      const indexed: string[] = [];
      for await (const ids of indices.ids(live, key)) {
        for (const { id, document } of await indices.get(live, key, ids)) {
          indexed.push(
            `${document?.path} ${document?.titlePath} ${document?.ancestorIds} ${id} ${document?.updatedAt}`,
          );
        }
      }
      const read = (await this.at(label).all()).map(
        ({ id, path, titlePath, ancestors, updatedAt }) =>
          `${path} ${titlePath} ${ancestors.map((ancestor) => ancestor.id)} ${id} ${updatedAt}`,
      );
      expect(indexed.sort(), label).toEqual(read.sort());
    }
  }
}

export async function opened(installation: Installation, overrides?: Record<string, string>) {
  return new Indexed(await installation.open(overrides), installation);
}

export async function givenIndex(backend: Backend, settings: SettingsInput = {}, ...titlePaths: string[]) {
  return (await (await opened(backend.install(settings))).add(...titlePaths)).caughtUp();
}

/** A tree whose way to Elasticsearch leads through a proxy. */
export async function givenProxied(backend: Backend, settings: SettingsInput = {}, ...titlePaths: string[]) {
  const installation = backend.install(settings);
  const proxy = await proxied(installation);
  const tree = await opened(installation, { ELASTICSEARCH_URL: proxy.url });
  return { proxy, installation, tree: await (await tree.add(...titlePaths)).caughtUp() };
}

export async function proxied(installation: Installation) {
  const proxy = await HttpProxy.start(servers?.elasticsearchUrl ?? '');
  installation.beforeDrop(() => proxy.close());
  return proxy;
}

/** A request straight to Elasticsearch. */
export async function elasticsearch(method: string, path: string, body?: object) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${servers?.elasticsearchUrl}/${path}`, { method, headers, body: JSON.stringify(body) });
  // biome-ignore lint/suspicious/noExplicitAny: each endpoint has its own answer
  const answer: any = await response.json();
  if (!response.ok) throw new Error(JSON.stringify(answer));
  return answer;
}

/** Something to wait for until a test opens it. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
