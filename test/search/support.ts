import { Readable } from 'node:stream';
import { expect } from 'vitest';
import type { App } from '../../src/app.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import type { SearchQuery } from '../../src/search/requests.ts';
import type { Hit } from '../../src/search/responses.ts';
import type { Caller } from '../../src/tree/permissions/caller.ts';
import type { Backend } from '../support/backends.ts';
import { TestTree, tester } from '../support/tree.ts';

/** A tree that can be searched. Its index moves only when `index` or `find` is called. */
export class SearchTree extends TestTree {
  override at(point: string): SearchTree {
    return new SearchTree(this.app, super.at(point).dim);
  }

  async index() {
    if (!(await this.app.indexer.catchUp(await this.seq()))) throw new Error('The index makes no progress.');
    return this;
  }

  /** Asks the index as it is. */
  ask(query: string | SearchQuery, caller: Caller = tester) {
    return this.app.search.search(caller, this.dim, typeof query === 'string' ? { q: query } : query);
  }

  async find(query: string | SearchQuery, caller?: Caller) {
    return (await this.index()).ask(query, caller);
  }

  /** The hits' title paths, in their order. */
  async paths(query: string | SearchQuery, caller?: Caller) {
    return (await this.find(query, caller)).items.map(({ titlePath }) => titlePath);
  }

  async found(query: string | SearchQuery) {
    return (await this.find(query)).items.map(({ title }) => title);
  }

  async everyHit(query: SearchQuery) {
    const hits: Hit[] = [];
    const totals = new Set<number>();
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await this.find({ ...query, cursor });
      hits.push(...page.items);
      totals.add(page.total);
      cursor = page.nextCursor;
    }
    return { hits, totals: [...totals] };
  }

  /** Uploads texts by their file names, and waits until they are read. Resolves to the ids. */
  async upload(folder: string, texts: Record<string, string>) {
    const ids: string[] = [];
    for (const [title, text] of Object.entries(texts)) {
      const { value } = await this.app.files.as(tester).upload(folder, Readable.from([Buffer.from(text)]), { title });
      ids.push(value.id);
    }
    await this.app.files.finishReading();
    return ids;
  }

  /** Compares every document with what the tree calls for. */
  async expectVerified() {
    const { id } = await (await this.index()).app.indexer.verify('tester');
    await this.app.jobs.finish(id);
    expect((await this.app.jobs.find(id))?.result).toMatchObject({ ok: true, faults: [] });
  }

  /** Creates folders at once, each as `[title, properties]`. */
  async put(folders: [string, Record<string, unknown>][], shared: { type?: string; parent?: string } = {}) {
    const operations = folders.map(([title, properties]) => ({ op: 'create', title, properties, ...shared }));
    await this.batch({ operations } as never);
    return this;
  }
}

export async function givenSearch(backend: Backend, settings: SettingsInput = {}, ...titlePaths: string[]) {
  return searchTreeOf(await backend.open(settings)).add(...titlePaths);
}

export const searchTreeOf = (app: App) => new SearchTree(app);

export const counts = (values: { value: string; count: number; title?: string }[] = []) =>
  Object.fromEntries(values.map(({ value, count, title }) => [title ?? value, count]));

export const languages = (...codes: string[]) => ({
  dimensions: {
    language: { default: codes[0] as string, values: Object.fromEntries(codes.map((code) => [code, {}])) },
  },
});
