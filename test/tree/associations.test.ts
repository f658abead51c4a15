import { expect, it } from 'vitest';
import { addAssociations } from '../../src/tree/associations/associations.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers, tester } from '../support/tree.ts';

async function everyPage<T>(page: (cursor?: string) => Promise<{ items: T[]; nextCursor: string | null }>) {
  const items: T[] = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const next = await page(cursor);
    items.push(...next.items);
    cursor = next.nextCursor;
  }
  return items;
}

forEachBackend((backend) => {
  it('holds at every point, or for one variant', async () => {
    const tree = await givenTree(backend, LANGUAGES, '/a');
    const url = 'https://example.com/a b?x=1&y=$2#z';
    await tree.at('de').update('/a', { title: 'A' });
    await tree.associate('/a', url);
    expect((await tree.associate('/a', url)).seq).toBe(await tree.seq());
    await tree.at('de').associate('/a', 'german');
    await tree.at('de').associate('/a', url);
    expect(await tree.refs('/a')).toEqual([url]);
    expect((await tree.at('de_CH').associations('/a')).items).toEqual([
      { ref: 'german', folderId: expect.any(String), dim: { language: 'de' } },
      { ref: url, folderId: expect.any(String) },
    ]);
    expect([
      (await tree.foldersOf('german')).items.length,
      (await tree.at('de_CH').foldersOf('german')).items.length,
    ]).toEqual([0, 1]);
    await tree.dissociate('/a', url);
    expect(await tree.at('de').refs('/a')).toEqual(['german']);
    await tree.expectSound();
  });

  it('pages through a subtree', async () => {
    const tree = await givenTree(backend, {}, '/a/b/c', '/a/empty', '/a/d', '/ab');
    const expected = [];
    for (const path of ['/a', '/a/b', '/a/b/c', '/a/d', '/ab']) {
      for (const ref of numbers(3)) await tree.associate(path, ref);
      const { id } = await tree.get(path);
      if (path !== '/ab') expected.push(...numbers(3).map((ref) => ({ ref, folderId: id })));
    }
    for (const limit of [1, 2, 3, 100])
      expect(await everyPage((cursor) => tree.associations('/a', { recursive: true, limit, cursor }))).toEqual(
        expected,
      );
  });

  it('finds and removes a ref in all folders, the trashed ones too', async () => {
    const tree = await givenTree(backend);
    const ids = await tree.fill(null, numbers(600));
    await tree.batch({ operations: ids.map((folder) => ({ op: 'associate', folder, ref: 'asset' })) });
    const { trashId } = (await tree.delete('/n0')).value;
    expect((await everyPage((cursor) => tree.foldersOf('asset', { limit: 70, cursor }))).map(({ id }) => id)).toEqual(
      ids.slice(1).sort(),
    );
    await tree.dissociateEverywhere('asset');
    await tree.restore(trashId);
    expect((await tree.foldersOf('asset')).items).toEqual([]);
    await tree.expectSound();
  });

  it('does not bring a removed ref back with a variant from the trash', async () => {
    const en = await givenTree(backend, LANGUAGES, '/a');
    const de = en.at('de');
    await de.update('/a', { title: 'A' });
    for (const ref of ['kept', 'of "all"', 'of one']) await de.associate('/a', ref);
    const { trashId } = await de.finished(de.removeVariant('/a'));
    await en.dissociateEverywhere('of "all"');
    await en.dissociate('/a', 'of one');
    await de.restore(trashId);
    expect(await de.refs('/a')).toEqual(['kept']);
  });

  it('pages on behind the folder at the cursor when that is deleted', async () => {
    const tree = await givenTree(backend, {}, '/top/a', '/top/b/x', '/top/c');
    for (const name of ['a', 'b/x', 'c']) await tree.associate(`/top/${name}`, name);
    const first = await tree.associations('/top', { recursive: true, limit: 2 });
    await tree.purge((await tree.delete('/top/b', { recursive: true })).value.trashId);
    const second = await tree.associations('/top', { recursive: true, cursor: `${first.nextCursor}` });
    expect([...first.items, ...second.items].map(({ ref }) => ref)).toEqual(['a', 'b/x', 'c']);
  });

  it('takes 50,000 on one folder, and no more', async () => {
    const tree = await givenTree(backend, {}, '/a');
    const { id } = await tree.get('/a');
    await tree.app.tree.write(tester, (tx) =>
      addAssociations(
        tx,
        id,
        numbers(50_000).map((ref) => ({ ref, key: null })),
      ),
    );
    await tree.refuses('limit_exceeded', () => tree.associate('/a', 'one more'), '50000');
    expect(
      (await everyPage((cursor) => tree.associations('/a', { limit: 1000, cursor }))).map(({ ref }) => ref),
    ).toEqual(numbers(50_000).sort());
  });
});
