import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { LANGUAGES, onBackend } from '../support/backends.ts';
import { bulkItems } from '../support/proxy.ts';
import { numbers } from '../support/tree.ts';
import { elasticsearch, eventually, gate, givenIndex, givenProxied, type Indexed, opened } from './support.ts';

const REFUSED = { status: 400, error: { type: 'document_parsing_exception', reason: 'not this one' } };
const BUSY = { status: 429, error: { type: 'es_rejected_execution_exception', reason: 'queue full' } };

const aliasOf = (tree: Indexed) => `${tree.installation.name}-default`;
const published = async (tree: Indexed) => Object.keys(await elasticsearch('GET', `_alias/${aliasOf(tree)}`));

onBackend('servers', (backend) => {
  it.each([
    ['a moment', 0],
    ['longer than index.gc_deletes', 1500],
  ])('a deleted folder stays gone when its update arrives late by %s', async (_, delay) => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a', '/b');
    await elasticsearch('PUT', `${aliasOf(tree)}/_settings`, { 'index.gc_deletes': '1ms' });
    const late = await new Promise<() => Promise<{ body: string }>>((resolve) => {
      proxy.onBulk((_, forward) => {
        proxy.intercept = undefined;
        resolve(forward);
        throw new Error('The client gives up on a request that is still on its way.');
      });
      void tree.update('/a', { title: 'Updated' }).then(() => tree.app.indexer.start());
    });
    await tree.delete('/a');
    await tree.caughtUp();
    await setTimeout(delay);
    await elasticsearch('POST', `${aliasOf(tree)}/_refresh`);

    expect((await late()).body).toContain('version_conflict');
    await tree.expectIndexEqualsTree();
    expect((await elasticsearch('GET', `${aliasOf(tree)}/_count`)).count).toBe(1);
  });

  it('shows items through an alias of their own, which moves with a rebuild', async () => {
    const tree = await givenIndex(backend, {}, '/a', '/b');
    await tree.create({ parent: '/a', type: 'Record', title: 'Spade', externalId: 'S1' });
    await tree.associate('/b', 'S1');
    await tree.rebuild();
    const titlesIn = async (alias: string, query?: object) =>
      (await elasticsearch('POST', `${alias}/_search`, { query })).hits.hits.map(({ _source }) => _source.title).sort();
    expect(await titlesIn(aliasOf(tree))).toEqual(['a', 'b']);
    expect(await titlesIn(`${aliasOf(tree)}@items`)).toEqual(['Spade']);
    expect(await titlesIn(`${aliasOf(tree)}@items`, { term: { underIds: (await tree.get('/b')).id } })).toEqual([
      'Spade',
    ]);
    expect((await tree.app.indexer.status()).points).toMatchObject([{ documents: 2, items: 1 }]);
  });

  it('a rebuild with an item rejected for good fails, names the folder, and leaves the old indices serving', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a/b', '/c');
    const [{ id }, live] = [await tree.get('/a/b'), await tree.live()];
    proxy.answerItems((item) => (item.id === id ? REFUSED : undefined));
    await expect(tree.rebuild()).rejects.toMatchObject({
      code: 'document_rejected',
      message: expect.stringMatching(new RegExp(`"/a/b" \\(${id}\\).*not this one`)),
    });
    expect(await tree.app.engine.indices.list()).toEqual([live.id]);
    expect(await published(tree)).toEqual([`${aliasOf(tree)}-${live.id}`]);
    await tree.expectIndexEqualsTree();
  });

  it('an item that gets 429 is sent again, and so is a whole request', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a/b', '/c');
    let tries = 0;
    proxy.answerItems(({ title }) => (title === 'b' && ++tries < 3 ? BUSY : undefined));
    expect(await tree.rebuild()).toMatchObject({ rejected: [] });
    expect(tries).toBe(3);
    proxy.onBulk(async (_, forward) => (++tries < 6 ? { status: 429, body: '{}' } : forward()));
    await (await (await tree.add('/d')).caughtUp()).expectIndexEqualsTree();
    expect(tries).toBe(6);
  });

  it('repairs a new generation whose count is short, and never switches to one that stays short', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a/b', '/c');
    let losses = 1;
    proxy.answerItems(({ title }) => (title === 'b' && losses-- > 0 ? { status: 201 } : undefined));
    const { generation } = await tree.rebuild();
    await tree.expectIndexEqualsTree();
    losses = Number.POSITIVE_INFINITY;
    await expect(tree.rebuild()).rejects.toThrow(/does not keep it/);
    expect((await tree.live()).id).toBe(generation);
  });

  it('names a rejected document until it is repaired, and indexes the others', async () => {
    const mapped = { size: { type: 'keyword', elasticsearch: { type: 'integer' } } } as const;
    const tree = await opened(backend.install({ nodeTypes: { Box: { properties: mapped } } }));
    const create = async (title: string, size: string) =>
      (await tree.create({ title, type: 'Box', properties: { size } })).value.id;
    const rejected = async () => (await (await tree.caughtUp()).app.indexer.status()).rejected;

    const first = await create('Before the first index', 'large');
    expect(await rejected()).toMatchObject([{ folderId: first, reason: expect.stringContaining('large') }]);
    const second = await create('While following', 'small');
    await create('Fine', '5');
    expect((await rejected()).map(({ folderId }) => folderId)).toEqual([first, second]);
    expect((await tree.search()).total).toBe(1);
    expect(await tree.verify({ repair: true })).toMatchObject({ missing: 2, repaired: 0, ok: false });

    await tree.update(first, { properties: { size: '9' } });
    await tree.delete(second);
    expect(await rejected()).toEqual([]);
    await tree.expectIndexEqualsTree();
  });

  it('tries a rejected document again by itself', async () => {
    const { tree, proxy } = await givenProxied(backend);
    proxy.answerItems(({ title }) => (title === 'a' ? REFUSED : undefined));
    await (await tree.add('/a')).caughtUp();
    expect((await tree.app.indexer.status()).rejected).toHaveLength(1);
    proxy.intercept = undefined;
    tree.app.indexer.start();
    await eventually(async () => expect((await tree.app.indexer.status()).rejected).toEqual([]));
    await tree.expectIndexEqualsTree();
  });

  it('bounds a request in bytes, and halves one that is too large all the same', async () => {
    const { tree, proxy } = await givenProxied(backend);
    // A batch counts refs by their characters, so these 8 MB reach the engine as one batch.
    const refs = numbers(100).map((number) => `${number}${'語'.repeat(660)}`);
    for (const title of numbers(40)) {
      await tree.create({ title });
      await tree.setRefs(`/${title}`, { refs });
    }
    const sizes: number[] = [];
    proxy.onBulk(async ({ body }, forward) =>
      sizes.push(Buffer.byteLength(body)) && Buffer.byteLength(body) > 3e6 ? { status: 413, body: '' } : forward(),
    );
    await (await tree.caughtUp()).expectIndexEqualsTree();
    expect(Math.max(...sizes)).toBeGreaterThan(3e6);
    expect(Math.max(...sizes)).toBeLessThan(5.3e6);
  });

  it('shows a small edit while a large move is still being written', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/x', '/small/child');
    await tree.wide('/big', 2, 600);
    await tree.caughtUp();
    const large = gate();
    proxy.onBulk(async ({ body }, forward) => {
      if (bulkItems(body).length > 100) await large.opened;
      return forward();
    });
    tree.app.indexer.start();
    const { seq } = await tree.move('/big', { parent: '/x' });
    await tree.update('/small', { title: 'Quince' });
    const { id } = await tree.get('/small/child');
    await eventually(async () => expect((await tree.search({ q: 'quince child' })).items).toMatchObject([{ id }]));
    expect((await tree.app.indexer.status()).indexedSeq).toBe(seq - 1);
    large.open();
    await (await tree.caughtUp()).expectIndexEqualsTree();
  });

  it('fills without replicas or refresh, then applies the settings and moves all aliases in one request', async () => {
    const index = { shards: 2, replicas: 1, refreshInterval: '7s' };
    const { tree, proxy } = await givenProxied(backend, { ...LANGUAGES, index }, '/a');
    const requests: { method: string; path: string; body: string }[] = [];
    proxy.intercept = (request, forward) => {
      requests.push(request);
      return forward();
    };
    const { generation } = await tree.rebuild();
    const created = requests.filter(({ method, path }) => method === 'PUT' && path.endsWith(generation));
    expect(created.map(({ body }) => JSON.parse(body).settings.index)).toMatchObject(
      Array(3).fill({ number_of_replicas: 0, refresh_interval: -1 }),
    );
    const moves = requests.filter(({ path }) => path === '/_aliases');
    // At each of three points, the aliases of the folders and of the items leave one index and join another.
    expect(new Set(moves.map(({ body }) => JSON.parse(body).actions.length))).toEqual(new Set([12]));
    const alias = `${tree.installation.name}-language.de_ch`;
    expect(await elasticsearch('GET', `${alias}/_settings`)).toMatchObject({
      [`${alias}-${generation}`]: {
        settings: { index: { number_of_shards: '2', number_of_replicas: '1', refresh_interval: '7s' } },
      },
    });
  });

  it('creates no index by writing to one that is gone', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const [live, { indices }] = [await tree.live(), tree.app.engine];
    await indices.drop(live.id);
    const write = indices.write(live, { seq: 9, checksum: '' }, [{ point: '', id: 'a', document: null }], false);
    await expect(write).rejects.toMatchObject({ name: 'IndexMissing' });
    expect(await elasticsearch('GET', `${tree.installation.name}*`)).toEqual({});
  });

  it('puts back a removed alias, and lets no late request turn the aliases back', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const first = await tree.live();
    await tree.rebuild();
    let latest = '';
    await tree.app.engine.indices.publish(first, async () => {
      latest = `${aliasOf(tree)}-${(await tree.rebuild()).generation}`;
      await elasticsearch('PUT', `${aliasOf(tree)}-${first.id}`);
      return true;
    });
    expect(await published(tree)).toEqual([latest]);

    await elasticsearch('DELETE', `${latest}/_alias/${aliasOf(tree)}`);
    tree.app.indexer.start();
    await eventually(async () => expect(await published(tree)).toEqual([latest]));
  });

  it('says why Elasticsearch will not create an index', async () => {
    const properties = { size: { type: 'keyword', elasticsearch: { type: 'no_such_type' } } } as const;
    const tree = await opened(backend.install({ nodeTypes: { Box: { properties } } }));
    await expect(tree.rebuild()).rejects.toMatchObject({
      code: 'invalid_settings',
      message: expect.stringMatching(/no_such_type/),
    });
    expect((await tree.app.indexer.status()).problem).toMatch(/last rebuild failed.*no_such_type/);
  });
});
