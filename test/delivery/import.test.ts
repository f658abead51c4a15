import { text } from 'node:stream/consumers';
import { beforeAll, expect, it } from 'vitest';
import type { ImportInput } from '../../src/transfer/options.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, type TestTree, tester } from '../support/tree.ts';

forEachBackend((backend) => {
  let tree: TestTree;
  beforeAll(async () => {
    tree = await givenTree(backend, LANGUAGES, '/Food, Drinks/Tea', '/Home/Pots, Pans', '/Home/TV\\/Audio', '/Sale');
    await tree.update('/sale', { externalId: '42' });
  });
  const assign = (rows: string, options: ImportInput = {}) =>
    tree.app.transfer.import(tester, [{ name: 'a.csv', content: [Buffer.from(`sku,category\n${rows}\n`)] }], {
      ref: 'sku',
      link: 'category',
      ...options,
    });
  const titlesOf = async (ref: string) => (await tree.foldersOf(ref)).items.map(({ title }) => title);

  it.for([
    ['Food, Drinks > Tea', ['Tea']],
    ['Home > Pots, Pans, Food, Drinks > Tea, Sale', ['Pots, Pans', 'Tea', 'Sale']],
    ['42|home/pots, pans; Food\\, Drinks', ['Sale', 'Pots, Pans', 'Food, Drinks']],
    ['Home > TV/Audio,42,Sale,', ['TV/Audio', 'Sale']],
    ['/food-drinks/tea', ['Tea']],
  ] as const)('reads the categories in %s', async ([cell, titles]) => {
    const ref = `r${cell.length}`;
    expect(await assign(`${ref},"${cell}"`)).toMatchObject({ created: 1 });
    expect(await titlesOf(ref)).toEqual(titles);
  });

  it("keeps the rows' order, adds by default, and replaces with --update", async () => {
    await tree.add('/A', '/B');
    const rows = 'z,A\n007,A\n007,B\nz,B';
    expect(await assign(rows)).toMatchObject({ created: 2 });
    expect((await tree.associations('/b', { sort: 'position' })).items.map(({ ref }) => ref)).toEqual(['007', 'z']);
    expect(await assign(rows, { update: true })).toMatchObject({ unchanged: 2, seq: await tree.seq() });
    expect(await assign('z,Sale')).toMatchObject({ updated: 1, warnings: [expect.stringContaining('--update')] });
    expect(await titlesOf('z')).toEqual(['A', 'B', 'Sale']);
    await assign('z,Sale|A\n007,', { update: true, clearEmpty: true });
    expect([await titlesOf('z'), await titlesOf('007')]).toEqual([['Sale', 'A'], []]);
    await tree.expectSound();
  });

  it('brings schedules, the order of refs, primary folders and old external ids through a backup', async () => {
    await tree.add('/Backup/One', '/Backup/Two');
    await tree.create({ parent: '/backup', title: 'Old', externalId: 'old' });
    await tree.merge('/backup/old', { into: '/backup/one' });
    await tree.schedule('/backup/one', { until: '2030-12-24' });
    await tree.at('de').schedule('/backup/one', { hidden: true });
    await tree.setRefs('/backup/one', { refs: ['y', 'x'] });
    await tree.setFolders('x', { folders: ['/backup/two', '/backup/one'] });
    const backupOf = async ({ app }: TestTree) => text((await app.transfer.export(tester)).content);
    const [backup, restored] = [await backupOf(tree), await givenTree(backend, LANGUAGES)];
    const restore = () => restored.app.transfer.import(tester, [{ name: 'b.jsonl', content: [Buffer.from(backup)] }]);
    await restore();
    expect(await restore()).toMatchObject({ created: 0, updated: 0 });
    expect(await backupOf(restored)).toBe(backup);
    expect(backup).toContain('{"dim":{"language":"de"},"hidden":true}');
    expect((await restored.get('externalId:old')).schedule?.until).toBe('2030-12-25T00:00:00.000Z');
    expect((await restored.associations('/backup/one', { sort: 'position' })).items.map(({ ref }) => ref)).toEqual([
      'y',
      'x',
    ]);
    expect((await restored.foldersOf('x')).items.map(({ name }) => name)).toEqual(['two', 'one']);
  });

  it('refuses an unknown category with its line, or creates it', async () => {
    const rows = 'a,Sale\nb,"Food, Drinks > Coffee > Beans"';
    await tree.refuses('invalid_file', () => assign(rows), /line 3: There is no category .*--create-parents/);
    await tree.refuses('invalid_file', () => assign('a,4711', { createParents: true }), /no category "4711"/);
    await tree.refuses('invalid_request', () => assign(rows, { prune: true }), /prune/);
    const seq = await tree.seq();
    expect(await assign(rows, { createParents: true, dryRun: true })).toMatchObject({ created: 2, seq });
    await assign(rows, { createParents: true });
    expect((await tree.foldersOf('b')).items).toMatchObject([{ titlePath: '/Food, Drinks/Coffee/Beans' }]);
  });
});
