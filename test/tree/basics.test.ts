import { expect, it } from 'vitest';
import { Folders } from '../../src/service/folder-service.ts';
import { forEachBackend } from '../support/backends.ts';
import { givenTree, numbers, tester } from '../support/tree.ts';

forEachBackend((backend) => {
  it('creates a folder and finds it by id, path, title path and external id', async () => {
    const tree = await givenTree(backend, {}, '/Früchte');
    const { value: folder, seq } = await tree.create({
      parent: '/fruechte',
      title: '  A\u0308pfel ',
      externalId: '001',
    });
    expect(seq).toBe(2);
    expect(folder).toMatchObject({
      name: 'aepfel',
      path: '/fruechte/aepfel',
      title: 'Äpfel',
      titlePath: '/Früchte/Äpfel',
      url: '/fruechte/aepfel',
      ancestors: [{ name: 'fruechte', title: 'Früchte' }],
      version: 1,
      hasChildren: false,
    });
    expect(await tree.get(folder.id)).toEqual(folder);
    for (const query of [{ path: '/fruechte/aepfel' }, { titlePath: '/FRÜCHTE/äpfel' }, { externalId: '001' }]) {
      expect(await tree.lookup(query)).toEqual(folder);
    }
    expect((await tree.get('/fruechte')).hasChildren).toBe(true);
  });

  it('names each refusal, and changes nothing', async () => {
    const tree = await givenTree(backend, {}, '/a/b/c', '/x/b');
    await tree.update('/x', { externalId: 'X' });
    const refusals = [
      ['move_into_self', () => tree.move('/a', { parent: '/a/b/c' })],
      ['move_into_self', () => tree.move('/a', { parent: '/a/b' })],
      ['move_into_self', () => tree.move('/a', { parent: '/a' })],
      ['name_taken', () => tree.move('/a/b', { parent: '/x' })],
      ['title_taken', () => tree.move('/a/b', { parent: '/x', name: 'other' })],
      ['title_taken', () => tree.create({ title: 'A' })],
      ['title_taken', () => tree.update('/x', { title: 'a' })],
      ['name_taken', () => tree.create({ title: 'New', name: 'a' })],
      ['name_taken', () => tree.update('/x', { name: 'a' })],
      ['slug_taken', () => tree.update('/x', { slug: 'a' })],
      ['external_id_taken', () => tree.create({ title: 'New', externalId: 'X' })],
      ['not_empty', () => tree.delete('/a')],
      ['folder_not_found', () => tree.create({ title: 'New', parent: '/gone' })],
      ['folder_not_found', () => tree.get('/')],
      ['invalid_request', () => tree.create({ title: '  ' })],
      ['invalid_request', () => tree.create({ title: 'a\0b' })],
      ['invalid_request', () => tree.create({ title: '\ud800' })],
      ['invalid_request', () => tree.create({ title: 'New', name: 'Not--valid' })],
      ['invalid_request', () => tree.create({ title: 'New', type: 'Nope' })],
      ['invalid_request', () => tree.create({ title: 'New', before: '/a/b' })],
      ['invalid_request', () => tree.ensure({ titlePath: '//' })],
      ['invalid_request', () => tree.children('/a', { cursor: 'nonsense' })],
      ['invalid_dimension', () => tree.at('de').get('/a')],
      ['limit_exceeded', () => tree.create({ title: 'x'.repeat(1001) })],
      ['limit_exceeded', () => tree.associate('/a', 'ü'.repeat(1025))],
    ] as const;
    for (const [code, write] of refusals) await tree.refuses(code, write);
  });

  it('keeps the name on a retitle, and writes nothing when nothing differs', async () => {
    const tree = await givenTree(backend, {}, '/Old/Child');
    const first = await tree.update('/old', { title: 'New' });
    expect(first.value).toMatchObject({ name: 'old', slug: 'new', version: 2 });
    expect(await tree.update('/old', { title: 'New', properties: { absent: null } })).toEqual(first);
    expect((await tree.get('/old/child')).titlePath).toBe('/New/Child');
  });

  it('makes one of each folder under parallel writes', async () => {
    const tree = await givenTree(backend);
    const ensured = await Promise.all(numbers(20).map(() => tree.ensure({ titlePath: '/p/q/r' })));
    expect(new Set(ensured.map(({ value }) => value.folder.id)).size).toBe(1);
    expect(ensured.filter(({ value }) => value.created)).toHaveLength(1);
    expect(await tree.titlePaths()).toEqual(['/p', '/p/q', '/p/q/r']);

    const created = await Promise.all(numbers(50).map((title) => tree.create({ parent: '/p/q/r', title })));
    expect(await tree.titles('/p/q/r', { limit: 7 })).toEqual(
      created.sort((a, b) => a.seq - b.seq).map(({ value }) => value.title),
    );
  });

  it('fails a refused command alone within its group', async () => {
    const tree = await givenTree(backend);
    const half = { operations: [{ op: 'create', title: 'half' } as const, { op: 'delete', folder: '/gone' } as const] };
    const results = await Promise.allSettled([
      tree.create({ title: 'a' }),
      tree.create({ title: 'A' }),
      tree.batch(half),
      tree.create({ title: 'half' }),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected', 'fulfilled']);
    expect((await tree.changes()).items.map(({ seq }) => seq)).toEqual([1, 2]);
    expect((await tree.all()).map(({ path }) => path)).toEqual(['/a', '/half']);
  });

  it('never touches a look-alike', async () => {
    const tree = await givenTree(backend, {}, '/foo/foo', '/foobar/x', '/foo bar/y', '/to');
    const others = async () => (await tree.all()).filter(({ path }) => /^\/foo(bar|-bar)/.test(path));
    const before = await others();
    await tree.update('/foo', { name: 'baz' });
    await tree.move('/baz', { parent: '/to' });
    expect((await tree.get('/to/baz/foo')).titlePath).toBe('/to/foo/foo');
    await tree.delete('/to/baz', { recursive: true });
    expect(await others()).toEqual(before);
    expect(before).toHaveLength(4);
  });

  it('gives titles in any script different names that resolve', async () => {
    const tree = await givenTree(backend);
    const titles = [
      '文档',
      '图片',
      '사진',
      'שלום',
      '📁',
      '???',
      '!!!',
      'Preußen',
      "Willam's",
      'x'.repeat(1000),
      `${'x'.repeat(999)}y`,
    ];
    const names = [];
    for (const title of titles) names.push((await tree.create({ title })).value.name);
    expect(new Set(names).size).toBe(titles.length);
    expect(names.slice(5)).toEqual([
      'folder',
      'folder-001',
      'preussen',
      'willam-s',
      'x'.repeat(128),
      `${'x'.repeat(124)}-001`,
    ]);
    for (const [index, name] of names.entries()) expect((await tree.get(`/${name}`)).title).toBe(titles[index]);
  });

  it('finds a deep folder by its names alone, and none past a missing step', async () => {
    const deep = '/d'.repeat(20);
    const tree = await givenTree(backend, {}, `${deep}/leaf`, `${deep}/other`);
    await tree.update(`${deep}/other`, { title: 'renamed' });
    expect((await tree.get(`${deep}/leaf`)).ancestors).toHaveLength(20);
    await tree.delete(`${deep}/leaf`);
    for (const path of [`${deep}/renamed`, `${deep}/leaf`, `${deep}/missing/leaf`, `/missing${deep}`]) {
      await tree.refuses('folder_not_found', () => tree.get(path));
    }
  });

  it('tells a slash in a title from a level', async () => {
    const tree = await givenTree(backend, {}, '/AC\\/DC', '/AC/DC', '/back\\\\slash');
    expect(await tree.titlePaths()).toEqual(['/AC\\/DC', '/AC', '/AC/DC', '/back\\\\slash']);
    expect((await tree.lookup({ titlePath: '/ac\\/dc' })).title).toBe('AC/DC');
    expect((await tree.lookup({ titlePath: '/ac/dc' })).title).toBe('DC');
  });

  it('allows equal titles by a setting, and then lists the candidates of a look-up', async () => {
    const tree = await givenTree(backend, { uniqueTitles: false });
    for (const _ of numbers(30)) await tree.create({ title: 'Same' });
    expect((await tree.all()).map(({ name }) => name)).toEqual([
      'same',
      ...numbers(29).map((_, n) => `same-${String(n + 1).padStart(3, '0')}`),
    ]);
    await tree.refuses('ambiguous_title_path', () => tree.lookup({ titlePath: '/same' }), '/same-001');
  });

  it('keeps the depth limit, also after a move, and forgets a height that is no longer true', async () => {
    const tree = await givenTree(backend, {}, `/${numbers(127).join('/')}`, '/two/levels');
    const deepest = `/${numbers(127).join('/')}`;
    await tree.refuses('limit_exceeded', () => tree.move('/two', { parent: deepest }), '129');
    await tree.refuses('limit_exceeded', () => tree.copy('/two', { parent: deepest }));
    await tree.delete('/two/levels');
    await tree.move('/two', { parent: deepest });
    await tree.refuses('limit_exceeded', () => tree.create({ parent: `${deepest}/two`, title: 'more' }));
    expect((await tree.get(`${deepest}/two`)).ancestors).toHaveLength(127);
    await tree.expectSound();
  });

  it('writes one folder for a move, whatever is below it', async () => {
    const tree = await givenTree(backend, {}, '/a/big', '/b/c/d');
    await tree.fill('/a/big', numbers(300));
    const written: number[] = [];
    tree.app.tree.onCommit(({ inserted, replaced }) => written.push(inserted.length + replaced.length));
    await tree.move('/a/big', { parent: '/b' });
    await tree.move('/b/big/n299', { parent: '/b/big', before: '/b/big/n0' });
    await tree.delete('/b/big', { recursive: true });
    expect(written).toEqual([1, 1, 1]);
  });

  it('runs a batch whole or not at all, with later operations using earlier results', async () => {
    const tree = await givenTree(backend);
    const operations = [
      { op: 'create', title: 'A' },
      { op: 'create', title: 'B', parent: '$0' },
      { op: 'associate', folder: '$1', ref: 'r' },
      { op: 'copy', folder: '$0', parent: null, title: 'C' },
    ] as const;
    await tree.refuses(
      'move_into_self',
      () => tree.batch({ operations: [...operations, { op: 'move', folder: '$0', parent: '$1' }] }),
      'Operation 4',
    );
    await tree.refuses('invalid_request', () => tree.batch({ operations: [{ op: 'delete', folder: '$0' }] }), '$0');
    const { value } = await tree.batch({ operations: [...operations] });
    expect(value.results).toMatchObject([{ path: '/a' }, { path: '/a/b' }, null, { path: '/c', hasChildren: true }]);
    expect(await tree.refs('/c/b')).toEqual(['r']);
  });

  it('checks an expected version, and makes a repeat with the same key harmless', async () => {
    const tree = await givenTree(backend, {}, '/a');
    const expecting = (version: number) => new Folders(tree.app.tree, tester, { expected: [{ version }] });
    await expecting(1).update('/a', { title: 'Mine' });
    await tree.refuses('version_mismatch', () => expecting(1).update('/a', { title: 'Theirs' }), 'version 2');

    const keyed = new Folders(tree.app.tree, tester, { idempotencyKey: 'k' });
    const [first, second] = await Promise.all([keyed.create({ title: 'Once' }), keyed.create({ title: 'Once' })]);
    await tree.add('/later');
    expect([second, await keyed.create({ title: 'Once' })]).toEqual([first, first]);
    await tree.refuses('idempotency_key_reused', () => keyed.create({ title: 'Other' }));
  });
});
