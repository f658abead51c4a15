import { expect, it } from 'vitest';
import { type FolderTree, paginate } from '../../src/client/index.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { ensureAll, finished, startApi } from './api.ts';

const DE = 'language:de';

forEachBackend((backend) => {
  const start = (worker = false) => startApi(backend.install(LANGUAGES), { worker });

  it('creates a folder, and reads it by id, path, title path and external id', async () => {
    const api = await start();
    await api.client.createFolder({ title: 'Fruit' });
    const made = await api.send('POST /v1/folders', { body: { title: 'AC/DC', parent: '/fruit', externalId: 'a&b' } });
    expect(made.status).toBe(201);
    expect(made.headers.get('location')).toBe(`/v1/folders/${made.body.id}`);
    expect(Number(made.headers.get('foldex-seq'))).toBe(api.client.seq + 1);
    expect(made.body).toMatchObject({ path: '/fruit/ac-dc', titlePath: '/Fruit/AC\\/DC', dim: { language: 'en' } });
    for (const folder of [made.body.id, '/fruit/ac-dc'])
      expect(await api.client.getFolder({ folder })).toEqual(made.body);
    for (const query of [{ path: '/fruit/ac-dc' }, { titlePath: '/fruit/ac\\/dc' }, { externalId: 'a&b' }]) {
      expect(await api.client.lookupFolder(query)).toEqual(made.body);
    }
  });

  it('answers ensure with 201, then with 200', async () => {
    const api = await start();
    const ensure = () => api.send('POST /v1/folders/ensure', { body: { titlePath: '/P/Q' } });
    expect([(await ensure()).status, (await ensure()).status]).toEqual([201, 200]);
  });

  it('pages, sorts and counts children', async () => {
    const { client } = await start();
    await ensureAll(client, '/Top/b10', '/Top/a', '/Top/b9');
    const titles = [];
    for await (const { title } of paginate(client.listChildren, { folder: '/top', sort: '-title', limit: 2 }))
      titles.push(title);
    expect(titles).toEqual(['b10', 'b9', 'a']);
    expect(await client.listRoots({ count: true })).toMatchObject({ total: 1, items: [{ title: 'Top' }] });
  });

  it('streams a subtree as nested JSON', async () => {
    const { client } = await start();
    const many = Array.from({ length: 300 }, (_, index) => `/A/D/${index}`);
    await ensureAll(client, '/A/B/C', ...many, '/A/"E"]}');
    const shape = ({ title, children }: FolderTree): unknown =>
      children.length ? { [title]: children.map(shape) } : title;
    expect(shape(await client.getTree({ folder: '/a' }))).toEqual({
      A: [{ B: ['C'] }, { D: many.map((_, index) => `${index}`) }, '"E"]}'],
    });
    expect(shape(await client.getTree({ folder: '/a', depth: 1 }))).toEqual({ A: ['B', 'D', '"E"]}'] });
    await expect(client.getTree({ folder: '/gone' })).rejects.toMatchObject({ status: 404, code: 'folder_not_found' });
  });

  it('moves, copies, deletes, restores and purges', async () => {
    const { client } = await start();
    await ensureAll(client, '/A/B', '/X');
    await expect(client.moveFolder({ folder: '/a', parent: '/a/b' })).rejects.toMatchObject({
      status: 409,
      code: 'move_into_self',
    });
    expect(await client.moveFolder({ folder: '/a', parent: '/x' })).toMatchObject({ path: '/x/a' });
    const { id } = await client.copyFolder({ folder: '/x/a', parent: null });
    await expect(client.deleteFolder({ folder: id })).rejects.toMatchObject({ code: 'not_empty' });
    await client.deleteFolder({ folder: id, recursive: true });
    expect((await client.listTrash()).items).toMatchObject([{ id, path: '/a' }]);
    expect(await client.restore({ id, name: 'back' })).toMatchObject({ path: '/back', hasChildren: true });
    await client.deleteFolder({ folder: id, recursive: true });
    await client.purge({ id });
    expect((await client.listTrash()).items).toEqual([]);
  });

  it('hands a large copy to a job', async () => {
    const api = await start(true);
    await ensureAll(api.client, ...Array.from({ length: 600 }, (_, index) => `/Big/${index}`));
    const copy = await api.send('POST /v1/folders/%2Fbig/copy', { body: { parent: null, title: 'Twin' } });
    expect([copy.status, copy.headers.get('location')]).toEqual([202, `/v1/jobs/${copy.body.id}`]);
    expect(await finished(api.client, copy.body)).toMatchObject({ state: 'done' });
    expect(await api.client.listChildren({ folder: '/twin', count: true, limit: 1 })).toMatchObject({ total: 600 });
  });

  it('translates, adopts and removes variants, and resolves old addresses', async () => {
    const { client } = await start();
    await ensureAll(client, '/Fruit/Apples');
    await expect(client.getFolder({ folder: '/fruit', dim: DE })).rejects.toMatchObject({ code: 'not_in_dimension' });
    expect(await client.adoptFolder({ folder: '/fruit', dim: DE, from: 'language:en', recursive: true })).toEqual({
      adopted: 2,
    });
    await client.updateFolder({ folder: '/fruit', dim: DE, title: 'Früchte' });
    expect(await client.resolveUrl({ url: '/de/fruit/apples' })).toMatchObject({
      moved: true,
      url: '/de/fruechte/apples',
    });
    const urls = [];
    for await (const { url } of paginate(client.listAddresses, { folder: '/fruit', limit: 2 })) urls.push(url);
    expect(urls).toEqual(['/en/fruit', '/de/fruechte', '/de_ch/fruechte']);
    await client.removeVariant({ folder: '/fruit', dim: DE, recursive: true });
    expect((await client.listVariants({ folder: '/fruit' })).items).toMatchObject([{ title: 'Fruit' }]);
    expect((await client.getSchema()).points).toHaveLength(3);
  });

  it.for(['https://example.com/a b?c=%2F#d', '..', '.', '文档/📁'])('takes the ref %s', async (ref) => {
    const { client } = await start();
    const { id } = await client.createFolder({ title: 'A' });
    await client.associate({ folder: id, ref });
    expect((await client.listAssociations({ folder: id })).items).toEqual([{ ref, folderId: id }]);
    await client.dissociate({ folder: id, ref });
    expect((await client.listFoldersOfRef({ ref })).items).toEqual([]);
    await client.associate({ folder: id, ref, dim: 'language:en' });
    expect((await client.listFoldersOfRef({ ref })).items).toMatchObject([{ id }]);
    await client.dissociateEverywhere({ ref });
    expect((await client.listAssociations({ folder: id })).items).toEqual([]);
  });

  it('runs a batch whole or not at all', async () => {
    const { client } = await start();
    const first = [
      { op: 'create', title: 'A' },
      { op: 'create', title: 'B', parent: '$0' },
    ] as const;
    await expect(
      client.batch({ operations: [...first, { op: 'move', folder: '$0', parent: '$1' }] }),
    ).rejects.toMatchObject({
      problem: { code: 'move_into_self', operation: 2 },
    });
    expect((await client.listRoots()).items).toEqual([]);
    const { results } = await client.batch({ operations: [...first], dim: DE });
    expect(results).toMatchObject([{ path: '/a' }, { path: '/a/b', variant: { language: 'de' } }]);
  });

  it('follows Accept-Language on reads without dim, when a setting says so', async () => {
    const installation = backend.install({ ...LANGUAGES, http: { acceptLanguage: true } });
    const api = await startApi(installation, { worker: false });
    await api.client.createFolder({ title: 'Fruit' });
    await api.client.updateFolder({ folder: '/fruit', dim: DE, title: 'Früchte' });
    const read = (language: string, line = 'GET /v1/folders/%2Ffruit', body?: object) =>
      api.send(line, { headers: { 'accept-language': language }, body });
    for (const [header, language] of [
      ['de-CH', 'de_CH'],
      ['de-AT', 'de'],
      ['fr, en;q=0.2, de;q=0.8', 'de'],
      ['de;q=0, *', 'en'],
      ['fr', 'en'],
    ] as const) {
      expect((await read(header)).body.dim, header).toEqual({ language });
    }
    expect((await read('de')).headers.get('vary')).toBe('Accept-Language, Accept-Encoding');
    expect((await read('de', 'GET /v1/folders/%2Ffruit?dim=language:en')).body.title).toBe('Fruit');
    expect((await read('de', 'POST /v1/folders', { title: 'New' })).body.variant).toEqual({ language: 'en' });
    installation.writeSettings(LANGUAGES);
    const plain = await startApi(installation, { worker: false });
    expect((await plain.send('GET /v1/folders/%2Ffruit', { headers: { 'accept-language': 'de' } })).body.title).toBe(
      'Fruit',
    );
  });
});
