import { expect, it } from 'vitest';
import { project } from '../../indexer/projection/project.ts';
import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { SearchQuery } from '../../src/search/requests.ts';
import { createSearch } from '../../src/search/search.ts';
import type { Caller, Grant } from '../../src/tree/permissions/caller.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { tester } from '../support/tree.ts';
import { counts, givenSearch, type SearchTree } from './support.ts';

const reader = (...grants: (string | Omit<Grant, 'actions'>)[]): Caller => ({
  name: 'reader',
  admin: false,
  guardedPaths: [],
  grants: grants.map((grant) => ({ actions: ['read'], ...(typeof grant === 'string' ? { under: grant } : grant) })),
});

const impatiently = ({ app }: SearchTree, query: SearchQuery, caller = tester) =>
  createSearch({ tree: app.tree, engine: app.engine, readText: async () => '', timeoutMs: 50 }).search(
    caller,
    undefined,
    query,
  );

async function asItIs(tree: SearchTree, caller?: Caller) {
  const { total, items, facets } = await tree.ask({ facet: 'tree' }, caller);
  expect(total).toBe(items.length);
  return { paths: items.map(({ path }) => path).sort(), roots: counts(facets.tree) };
}

forEachBackend((backend) => {
  it('leaves out what is deleted while the index lags, from totals and facets too', async () => {
    const tree = await givenSearch(backend, LANGUAGES, '/a/b/c', '/a/keep', '/stray/child', '/x/y');
    for (const path of ['/x', '/x/y']) await tree.at('de').update(path, { title: `${path.at(-1)} de` });
    await tree.index();
    await tree.move('/stray', { parent: '/a/b' });
    await tree.delete('/a/b', { recursive: true });
    await tree.at('de').removeVariant('/x/y');
    expect((await tree.ask({ limit: 0 })).total).toBe(4);
    expect(await asItIs(tree)).toEqual({ paths: ['/a', '/a/keep', '/x', '/x/y'], roots: { a: 2, x: 2 } });
    expect((await tree.at('de_CH').ask({ limit: 0 })).total).toBe(1);
    const deleted = (await tree.trash()).items.find(({ kind }) => kind === 'folder');
    await tree.restore(deleted?.id as string);
    expect((await asItIs(tree)).paths).toContain('/a/b/stray/child');
  });

  it('returns no document that the tree has no folder for', async () => {
    const tree = await (await givenSearch(backend, {}, '/a', '/b')).index();
    const { indices } = tree.app.engine;
    const { id } = await tree.get('/a');
    const generation = (await readIndexState(tree.app.tree.store.records)).live as never;
    const document = await tree.app.tree.read(async (reader) =>
      project((await reader.lineage(id)) as never, [], reader.schema.space.defaultPoint, reader.schema),
    );
    await tree.delete('/a');
    await tree.index();
    await indices.write(
      generation,
      (await indices.checkpoint(generation)) as never,
      [{ point: '', id, document }],
      true,
    );
    expect(await indices.count(generation, '')).toBe(2);
    expect(await asItIs(tree)).toEqual({ paths: ['/b'], roots: { b: 1 } });
  });

  it('waits for minSeq, and says when it waited in vain', async () => {
    const tree = await givenSearch(backend);
    expect(await tree.ask({ q: 'new', facet: 'type' })).toMatchObject({ total: 0, seq: 0, facets: { type: [] } });
    const { seq } = await tree.create({ title: 'New' });
    for (const minSeq of [seq, 'latest' as const]) {
      await expect(impatiently(tree, { minSeq })).rejects.toMatchObject({ code: 'index_behind' });
    }
    const [answer] = await Promise.all([tree.ask({ q: 'new', minSeq: seq }), tree.index()]);
    expect(answer).toMatchObject({ total: 1, seq });
    await expect(impatiently(tree, { minSeq: seq + 1 })).rejects.toThrow(`The journal itself ends at ${seq}`);
  });

  it('shows a restricted caller nothing of the rest', async () => {
    const tree = await givenSearch(
      backend,
      LANGUAGES,
      '/shop/fruit/pear',
      '/shop/secret/peas',
      '/tools/saw',
      '/hidden',
    );
    await tree.update('/shop/secret', { properties: { code: 'red' } });
    await tree.associate('/shop/secret', 'asset:secret');
    await tree.index();
    const caller = reader('/shop/fruit', '/shop/fruit/pear', (await tree.get('/tools')).id, '/gone');
    expect(await asItIs(tree, caller)).toEqual({
      paths: ['/shop/fruit', '/shop/fruit/pear', '/tools', '/tools/saw'],
      roots: { fruit: 2, tools: 2 },
    });
    const { facets } = await tree.ask({ facet: ['properties.code', 'association', 'type'] }, caller);
    expect(facets).toMatchObject({ 'properties.code': [], association: [], type: [{ count: 4 }] });
    // Were the typo not forgiven, that would tell that "peas" exists.
    expect(await tree.paths('peas fruit', caller)).toEqual(['/shop/fruit/pear']);
    expect(await tree.paths('peas', caller)).toEqual(['/shop/fruit/pear']);
    expect((await tree.app.search.suggest(caller, undefined, { q: 'sec' })).items).toEqual([]);
    for (const query of [{ under: '/shop/secret' }, { parent: '/hidden' }, { under: '/shop' }]) {
      await expect(tree.ask(query, caller)).rejects.toMatchObject({ code: 'folder_not_found' });
    }
    for (const nobody of [reader(), reader({ under: '/', points: [{ language: 'de' }] })]) {
      expect(await asItIs(tree, nobody)).toEqual({ paths: [], roots: {} });
    }

    const { id } = await tree.get('/hidden');
    await tree.delete(id);
    expect(JSON.stringify(await tree.ask({ explain: true }))).toContain(id);
    expect(JSON.stringify(await tree.ask({ explain: true }, caller))).not.toContain(id);
  });

  it('makes a restricted caller wait for a move, and nobody else', async () => {
    const tree = await (await givenSearch(backend, {}, '/open/box/gem', '/vault')).index();
    const caller = reader('/open');
    await tree.add('/open/new');
    expect((await impatiently(tree, {}, caller)).total).toBe(3);
    await tree.move('/open/box', { parent: '/vault' });
    await expect(impatiently(tree, { limit: 0 }, caller)).rejects.toMatchObject({ code: 'index_behind' });
    expect((await impatiently(tree, { q: 'gem' }, reader('/'))).items).toMatchObject([{ path: '/vault/box/gem' }]);
    const [seen] = await Promise.all([asItIs(tree, caller), tree.index()]);
    expect(seen).toEqual({ paths: ['/open', '/open/new'], roots: { open: 2 } });
  });
});
