import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import type { AssociationsInput } from '../../src/tree/model/requests.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { givenTree, type TestTree } from '../support/tree.ts';

forEachBackend((backend) => {
  let tree: TestTree;
  beforeAll(async () => {
    tree = await givenTree(backend, LANGUAGES);
  });

  /** Reads in pages of two, so that each list tests its cursors too. */
  async function listed(folder: string, input: AssociationsInput = {}, from = tree) {
    const refs = [];
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await from.associations(folder, { sort: 'position', limit: 2, ...input, cursor });
      refs.push(...page.items.map(({ ref }) => ref));
      cursor = page.nextCursor;
    }
    return refs;
  }

  async function foldersOf(ref: string) {
    const names = [];
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await tree.foldersOf(ref, { limit: 1, cursor });
      names.push(...page.items.map(({ name }) => name));
      cursor = page.nextCursor;
    }
    return names;
  }

  it('keeps refs in the order in which they were set and placed', async () => {
    const ref = fc.constantFrom(...'abcdefg');
    const step = fc.oneof(fc.uniqueArray(ref), fc.record({ ref, before: fc.option(fc.nat(), { nil: undefined }) }));
    let count = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 5 }), async (steps) => {
      const { id } = (await tree.create({ title: `Order ${count++}` })).value;
      let order: string[] = [];
      for (const step of steps) {
        if (Array.isArray(step)) {
          await tree.setRefs(id, { refs: step });
          order = [...step];
        } else {
          const others = order.filter((other) => other !== step.ref);
          const before = step.before === undefined ? undefined : (others[step.before % (others.length + 1)] ?? null);
          await tree.associate(id, step.ref, { before });
          if (before !== undefined || !order.includes(step.ref))
            order = others.toSpliced(before ? others.indexOf(before) : others.length, 0, step.ref);
        }
        expect(await listed(id)).toEqual(order);
      }
      expect(await listed(id, { sort: 'ref' })).toEqual(order.toSorted());
    });
    await fc.assert(property, propertyRuns(6));
    await tree.expectSound();
  });

  it('writes nothing for the same order, and refuses repeats and an unknown place', async () => {
    await tree.add('/Same');
    const { seq } = await tree.setRefs('/same', { refs: ['b', 'a'] });
    expect((await tree.setRefs('/same', { refs: ['b', 'a'] })).seq).toBe(seq);
    await tree.refuses(
      'invalid_request',
      () => tree.setRefs('/same', { refs: ['a', 'c', 'a'] }),
      /refs.2: "a" is listed twice/,
    );
    await tree.refuses('invalid_request', () => tree.associate('/same', 'c', { before: 'x' }), /before/);
  });

  it("sets a ref's folders atomically, with the primary one first", async () => {
    await tree.add('/P/A', '/P/B', '/P/C', '/P/D');
    await tree.setFolders('sku', { folders: ['/p/c', '/p/a', '/p/d'] });
    await tree.associate('/p/b', 'sku');
    expect(await foldersOf('sku')).toEqual(['c', 'a', 'd', 'b']);
    expect((await tree.associations('/p/c')).items).toMatchObject([{ primary: true }]);
    await tree.refuses('folder_not_found', () => tree.setFolders('sku', { folders: ['/p/a', '/gone'] }));

    const { trashId } = (await tree.delete('/p/d')).value;
    await tree.setFolders('sku', { folders: ['/p/b', '/p/c'] });
    await tree.restore(trashId);
    await tree.copy('/p/b', { parent: '/p', title: 'E' });
    expect(await foldersOf('sku')).toEqual(['b', 'c', 'e']);
    const { items } = await tree.lookupRefs({ refs: ['none', 'sku'], fields: 'name' });
    expect(items.map(({ ref, folders }) => [ref, ...folders.map(({ name }) => name)])).toEqual([
      ['none'],
      ['sku', 'b', 'c', 'e'],
    ]);
  });

  it('lists and counts a subtree in its order, each ref once, and without what is hidden', async () => {
    await tree.add('/T/A/X', '/T/B');
    for (const [folder, refs] of Object.entries({ '/t': 'z', '/t/a': 'cz', '/t/a/x': 'yac', '/t/b': 'bay' }))
      await tree.setRefs(folder, { refs: [...refs] });
    const distinct = { recursive: true, distinct: true };
    expect((await listed('/t', { recursive: true })).join('')).toBe('zczyacbay');
    expect((await listed('/t', distinct)).join('')).toBe('zcyab');
    expect((await tree.associations('/t', { recursive: true, count: true })).total).toBe(9);
    expect((await tree.associations('/t', { ...distinct, count: true })).total).toBe(5);

    await tree.schedule('/t/a', { hidden: true });
    expect((await listed('/t', distinct, tree.live())).join('')).toBe('zbay');
    expect((await tree.live().children(null, { counts: true })).items.at(-1)?.refCount).toBe(4);
    await tree.copy('/t/b', { parent: '/t', title: 'Copy' });
    expect((await listed('/t/copy')).join('')).toBe('bay');
  });
});
