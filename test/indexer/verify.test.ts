import { expect, it } from 'vitest';
import { checksumAt } from '../../indexer/generations/index-health.ts';
import { project } from '../../indexer/projection/project.ts';
import type { FolderDocument } from '../../src/search/document/document.ts';
import { forEachBackend, LANGUAGES, onBackend } from '../support/backends.ts';
import { runCli } from '../support/processes.ts';
import { elasticsearch, givenIndex, type Indexed } from './support.ts';

const STRAY = '00000000-0000-7000-8000-000000000000';

/** Makes one document of each kind of fault at the first point. */
async function damage(tree: Indexed) {
  const [missing, stale] = [(await tree.get('/a')).id, (await tree.get('/a/b')).id];
  const { point = '' } = (await tree.stored(stale))[0] ?? {};
  const document = await tree.app.tree.read(async (reader) =>
    project((await reader.lineage(stale)) as never, [], reader.schema.space.byKey(point) as never, reader.schema),
  );
  const wrong = { ...document, title: 'Wrong' } as FolderDocument;
  const mark = await tree.app.tree.read(async (reader) => ({
    seq: reader.head.seq,
    checksum: await checksumAt(reader, reader.head.seq),
  }));
  const entries = [
    { point, id: missing, document: null },
    { point, id: stale, document: wrong },
    { point, id: STRAY, document: { ...wrong, id: STRAY } },
  ];
  await tree.app.engine.indices.write(await tree.live(), mark, entries, true);
  return { missing, stale };
}

forEachBackend((backend) => {
  it('lists the missing, the stale and the surplus, and repairs them when asked', async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/a/b', '/c');
    const { missing, stale } = await damage(tree);
    const dim = { language: 'en' };
    expect(await tree.verify()).toMatchObject({
      checked: 3,
      ok: false,
      repaired: 0,
      faults: [
        { fault: 'missing', folderId: missing, dim },
        { fault: 'stale', folderId: stale, dim },
        { fault: 'surplus', folderId: STRAY, dim },
      ],
    });
    expect(await tree.verify({ repair: true })).toMatchObject({
      missing: 1,
      stale: 1,
      surplus: 1,
      repaired: 3,
      ok: true,
    });
    await tree.expectIndexEqualsTree();
    expect(await tree.verify()).toMatchObject({ ok: true, faults: [] });
  });

  it("shows a folder's documents beside what they should be", async () => {
    const tree = await givenIndex(backend, LANGUAGES, '/a/b');
    await damage(tree);
    const { indexer } = tree.app;
    expect((await indexer.show('/a/b')).points).toMatchObject([
      { state: 'stale', differences: ['title'], indexed: { title: 'Wrong' }, expected: { title: 'b' } },
      { state: 'ok', version: null, indexed: null, expected: null },
      { state: 'ok' },
    ]);
    expect((await indexer.show(STRAY)).points[0]).toMatchObject({ state: 'surplus', expected: null });
    for (const unknown of ['/nowhere', STRAY.replace(/0$/, '1')]) {
      await expect(indexer.show(unknown)).rejects.toMatchObject({ code: 'folder_not_found' });
    }
  });

  it('raises no false alarm while writes go on', async () => {
    const tree = await givenIndex(backend, {}, '/x', '/y');
    const [moving = '', deleted = ''] = await tree.wide('/big', 3, 300);
    let isVerifying = true;
    let edits = 0;
    const edit = async () => {
      for (; isVerifying; edits++) {
        await tree.move(moving, { parent: edits % 2 ? '/x' : '/y' });
        await (edits % 2 ? tree.restore(deleted) : tree.delete(deleted, { recursive: true }));
        await tree.create({ parent: '/big', title: `new ${edits}` });
        await tree.caughtUp();
      }
    };
    const [result] = await Promise.all([tree.verify().finally(() => (isVerifying = false)), edit()]);
    expect(result).toMatchObject({ ok: true, faults: [] });
    expect(edits).toBeGreaterThan(1);
  });

  it('serves an operator on the command line', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    const run = (...args: string[]) => runCli(tree.installation, args);
    await damage(tree);
    expect(await run('index', 'verify')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`surplus  ${STRAY}`),
    });
    expect((await run('index', 'show', '/a/b')).stdout).toMatch(/! title +"Wrong" +"b"/);
    const { generation } = JSON.parse((await run('reindex', '--json')).stdout);
    expect((await run('index', 'status')).stdout).toMatch(new RegExp(`${generation}[^]*lag 0[^]*2 documents`));
  });
});

onBackend('servers', (backend) => {
  it('repairs a document that was written again from its _source, which lacks what search needs', async () => {
    const tree = await givenIndex(backend, {}, '/apple');
    const [{ id }, live] = [await tree.get('/apple'), await tree.live()];
    const [{ document, version }] = (await tree.stored(id)) as never;
    const { search: _, ...source } = document as FolderDocument;
    const path = `${tree.installation.name}-default-${live.id}/_doc/${id}?version=${version}&version_type=external_gte`;
    await elasticsearch('PUT', path, source);
    expect(await tree.verify({ repair: true })).toMatchObject({ stale: 1, repaired: 1, ok: true });
    expect((await tree.search({ q: 'apple' })).total).toBe(1);
  });

  it.each([
    ['a little, with fresh journal positions', 50, false],
    ['far, with a rebuild', 1e9, true],
  ])('outranks a document whose version is ahead of the journal by %s', async (_, version, isRebuilt) => {
    const tree = await givenIndex(backend, {}, '/a');
    const [{ id }, live] = [await tree.get('/a'), await tree.live()];
    const path = `${tree.installation.name}-default-${live.id}/_doc/${id}?version=${version}&version_type=external`;
    await elasticsearch('PUT', path, (await tree.stored(id))[0]?.document ?? {});
    expect(await tree.verify({ repair: true })).toMatchObject({ stale: 1, repaired: 1, ok: true });
    expect((await tree.live()).id !== live.id).toBe(isRebuilt);
    await tree.update(id, { title: 'Seen' });
    await (await tree.caughtUp()).expectIndexEqualsTree();
  });
});
