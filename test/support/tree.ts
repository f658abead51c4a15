import { expect } from 'vitest';
import type { App } from '../../src/app.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { resultOf } from '../../src/jobs/result-of.ts';
import { Folders } from '../../src/service/folder-service.ts';
import type { Written } from '../../src/tree/db/tree.ts';
import { checkTree } from '../../src/tree/maintenance/check.ts';
import type { ChildrenInput } from '../../src/tree/model/requests.ts';
import type { Outcome } from '../../src/tree/model/responses.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import { addFolder, newFolder } from '../../src/tree/rules/save-folder.ts';
import type { Backend } from './backends.ts';

export const tester = adminCaller('tester');

/** The tree operations of an app, with shorthands that let tests read as examples. */
export class TestTree extends Folders {
  constructor(
    readonly app: App,
    readonly dim?: string,
    readonly view?: 'live',
  ) {
    super(app.tree, tester, { dim, view });
  }

  /** `at('de')`, or a whole point. */
  at(point: string) {
    return new TestTree(this.app, point.includes(':') || point === 'none' ? point : `language:${point}`, this.view);
  }

  live() {
    return new TestTree(this.app, this.dim, 'live');
  }

  async add(...titlePaths: string[]) {
    for (const titlePath of titlePaths) await this.ensure({ titlePath });
    return this;
  }

  /** Many children at once. Resolves to their ids. */
  async fill(parent: string | null, titles: string[]) {
    const parentId = parent && (await this.get(parent)).id;
    const ids: string[] = [];
    for (let start = 0; start < titles.length; start += 1000) {
      const { value } = await this.app.tree.write(tester, async (tx) => {
        const { key } = tx.schema.space.point(this.dim);
        const added: string[] = [];
        for (const title of titles.slice(start, start + 1000)) {
          const folder = newFolder(tx, { parentId, variants: [{ key, title, slug: '', properties: {} }] });
          added.push((await addFolder(tx, folder)).folder.id);
        }
        return added;
      });
      ids.push(...value);
    }
    return ids;
  }

  /** Every visible folder, depth first. */
  async all() {
    const found = [];
    for (const root of await this.allChildren(null))
      for await (const { folder } of this.subtree(root.id)) found.push(folder);
    return found;
  }

  async titlePaths() {
    return (await this.all()).map(({ titlePath }) => titlePath);
  }

  async allChildren(parent: string | null, input: ChildrenInput = {}) {
    const items = [];
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await this.children(parent, { ...input, cursor });
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    return items;
  }

  async titles(parent: string | null, input?: ChildrenInput) {
    return (await this.allChildren(parent, input)).map(({ title }) => title);
  }

  async refs(folder: string) {
    return (await this.associations(folder)).items.map(({ ref }) => ref);
  }

  async finished<T>(write: Promise<Written<Outcome<T>>>) {
    return resultOf(this.app.jobs, (await write).value);
  }

  seq() {
    return this.app.tree.read(({ head }) => head.seq);
  }

  /** Expects a refusal that leaves no trace. */
  async refuses(code: string, write: () => Promise<unknown>, message?: RegExp | string) {
    const before = await this.seq();
    const error = await write().then(
      () => ({ code: 'no refusal', message: '' }),
      (error) => error,
    );
    expect(error.code, error.message).toBe(code);
    if (message) expect(error.message).toMatch(message);
    expect(await this.seq()).toBe(before);
  }

  async expectSound() {
    const { invariants } = await checkTree(this.app.tree);
    expect(invariants.filter(({ count }) => count > 0)).toEqual([]);
  }
}

export async function givenTree(backend: Backend, settings: SettingsInput = {}, ...titlePaths: string[]) {
  return new TestTree(await backend.open(settings)).add(...titlePaths);
}

export const numbers = (count: number, prefix = 'n') =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}`);
