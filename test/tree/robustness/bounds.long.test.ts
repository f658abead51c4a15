import { expect, it, onTestFinished, vi } from 'vitest';
import { Folders } from '../../../src/service/folder-service.ts';
import { addAssociations } from '../../../src/tree/associations/associations.ts';
import { Tree } from '../../../src/tree/db/tree.ts';
import type { Folder } from '../../../src/tree/model/model.ts';
import { inspectSubtree, surveyRestore } from '../../../src/tree/trash/inspect-subtree.ts';
import { type FolderEntry, findEntry } from '../../../src/tree/trash/trash.ts';
import { forEachBackend, onBackend } from '../../support/backends.ts';
import { givenTree, numbers, tester } from '../../support/tree.ts';

const HEAVY = { text: 'x'.repeat(245_000) };

forEachBackend((backend) => {
  it('cuts pages, journal reads and copy steps of heavy folders by bytes, and loses none', async () => {
    const tree = await givenTree(backend, {}, '/top');
    const titles = numbers(40);
    for (const title of titles) await tree.create({ title, parent: '/top', properties: HEAVY });
    for (const title of titles) await tree.associate(`/top/${title}`, 'ref');
    for (const sort of ['position', 'title'] as const) {
      expect((await tree.children('/top', { sort })).items.length).toBeLessThan(40);
      expect(await tree.titles('/top', { sort })).toEqual(titles);
    }
    expect((await tree.foldersOf('ref')).items.length).toBeLessThan(40);

    const copying = tree.copy('/top', { parent: null, title: 'copy' });
    expect((await copying).value.jobId).toBeDefined();
    await tree.finished(copying);
    expect(await tree.titles('/copy')).toEqual(titles);

    const after = await tree.seq();
    await Promise.all(titles.map((title) => tree.update(`/top/${title}`, { properties: { text: null } })));
    const page = await tree.changes({ after });
    expect(page.items.length).toBeLessThan(40);
    expect(page.items.length + (await tree.changes({ after: page.seq })).items.length).toBe(40);
    await tree.expectSound();
  });

  it('refuses a batch with a huge answer or too much work, and no write beside it', async () => {
    const tree = await givenTree(backend, {}, '/many');
    await tree.fill('/many', numbers(450));
    await tree.create({ title: 'heavy', properties: HEAVY });
    const keyed = new Folders(tree.app.tree, tester, { idempotencyKey: 'key' });
    const updates = (count: number) => ({
      operations: numbers(count).map(() => ({ op: 'update' as const, folder: '/heavy' })),
    });
    const copies = numbers(1000).map((title) => ({ op: 'copy' as const, folder: '/many', parent: null, title }));
    const outcomes = await Promise.allSettled([
      keyed.batch(updates(82)),
      tree.batch({ operations: copies }),
      ...numbers(6, 'other').map((title) => tree.create({ title })),
    ]);
    expect(outcomes.map((outcome) => (outcome.status === 'rejected' ? outcome.reason.details.limit : 'done'))).toEqual([
      'batchAnswerBytes',
      'batchFolders',
      ...Array(6).fill('done'),
    ]);
    expect(await keyed.batch(updates(45))).toEqual(await keyed.batch(updates(45)));
  });

  it('fails only the command that the store cannot commit, of all in its group', async () => {
    const tree = await givenTree(backend, {}, '/a');
    const { id } = await tree.get('/a');
    const insertAgain = tree.app.tree.write(tester, async (tx) => tx.put(null, (await tx.folder(id)) as Folder));
    const outcomes = await Promise.allSettled([insertAgain, ...numbers(3).map((title) => tree.create({ title }))]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled', 'fulfilled']);
    expect(await tree.titles(null)).toEqual(['a', 'n0', 'n1', 'n2']);
  });
});

onBackend('embedded', (backend) => {
  it('copies and purges many associations in steps', async () => {
    const tree = await givenTree(backend, {}, '/top/child', '/top/last');
    const links = numbers(5500)
      .flatMap((ref) => [
        { ref, key: null },
        { ref, key: '' },
      ])
      .slice(1);
    for (const path of ['/top', '/top/child']) {
      const { id } = await tree.get(path);
      await tree.app.tree.write(tester, (tx) => addAssociations(tx, id, links));
    }
    let largest = 0;
    tree.app.tree.onCommit(({ associated, dissociated }) => {
      largest = Math.max(largest, associated.length + dissociated.length);
    });
    const copy = await tree.finished(tree.copy('/top', { parent: null, title: 'copy' }));
    const folderIds = await Promise.all(
      ['/copy', '/copy/child', '/copy/last'].map(async (path) => (await tree.get(path)).id),
    );
    const stored = () => tree.app.tree.read((reader) => reader.associations({ folderIds }));
    expect((await stored()).length).toBe(2 * links.length);
    await tree.delete(copy.id, { recursive: true });
    await tree.finished(tree.purge(copy.id));
    expect(await stored()).toEqual([]);
    expect(largest).toBeLessThanOrEqual(10_000);
    await tree.expectSound();
  });

  it('ends two copies of a tree into itself', async () => {
    const tree = await givenTree(backend, {}, '/top');
    await tree.fill('/top', numbers(1000));
    await Promise.all(['one', 'two'].map((title) => tree.finished(tree.copy('/top', { parent: '/top', title }))));
    expect(await tree.titles('/top/one')).toEqual(numbers(1000));
    expect((await tree.titles('/top/two')).slice(0, 1000)).toEqual(numbers(1000));
    await tree.expectSound();
  });

  it('keeps only the latest addresses of a folder that is moved often', async () => {
    const markets = numbers(256, 'm');
    const values = Object.fromEntries(markets.map((market) => [market, {}]));
    const tree = await givenTree(backend, { dimensions: { market: { default: 'm0', values } } });
    await tree.at('none').fill(null, numbers(20));
    await tree.at('none').create({ title: 'moving', parent: '/n0' });
    const { id } = await tree.get('/n0/moving');
    await tree.batch({
      operations: markets.map((market) => ({ op: 'update', folder: id, title: 'moving', dim: { market } })),
    });
    for (const name of numbers(20)) await tree.move(id, { parent: `/${name}` });
    expect(await tree.resolve('/m7/n10/moving')).toMatchObject({ url: '/m7/n19/moving' });
    expect((await tree.app.tree.read((reader) => reader.folder(id)))?.formerAddresses).toHaveLength(4096);
  });

  it('refuses oversized input without taking the write lock', async () => {
    const { app } = await givenTree(backend);
    const store = Object.create(app.tree.store, { write: { value: () => Promise.reject(new Error('locked')) } });
    const folders = new Folders(new Tree(store), tester);
    for (const write of [
      () => folders.create({ title: 't', properties: Object.fromEntries(numbers(350_000).map((key) => [key, 1])) }),
      () => folders.create({ title: 't', properties: { list: Array(2_000_000).fill(1) } }),
      () => folders.create({ title: `a${'\u0301\u0323'.repeat(1_000_000)}` }),
      () => folders.ensure({ titlePath: '/a'.repeat(2_000_000) }),
      () => folders.ensure({ titlePath: '/a'.repeat(129) }),
    ]) {
      await expect(write()).rejects.toMatchObject({ code: 'limit_exceeded' });
    }
  });

  it('walks a trashed subtree before the lock, and then sees the ids that were taken meanwhile', async () => {
    const tree = await givenTree(backend, {}, '/top/inner');
    for (const externalId of ['early', 'late', 'free'])
      await tree.create({ title: externalId, parent: '/top/inner', externalId });
    const { trashId } = (await tree.delete('/top', { recursive: true })).value;
    await tree.create({ title: 'early', externalId: 'early' });
    const survey = await tree.app.tree.read((reader) =>
      surveyRestore({ reader, caller: tester, point: reader.schema.space.neutral }, trashId, {}),
    );
    await tree.create({ title: 'late', externalId: 'late' });
    const { value } = await tree.app.tree.write(tester, async (tx) => {
      tx.children = () => Promise.reject(new Error('walked inside the lock'));
      const top = { folder: (await tx.folder(trashId)) as Folder, parent: null, depth: 1 };
      return inspectSubtree(tx, (await findEntry(tx, trashId)) as FolderEntry, top, survey);
    });
    expect(value.reused.sort()).toEqual(['early', 'late']);
  });
});

onBackend('embedded', (backend) => {
  it('answers reads between the slow operations of a batch', async () => {
    const tree = await givenTree(backend, {}, '/Busy');
    // By this clock, each operation takes a second.
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
    onTestFinished(() => clock.mockRestore());
    const operations = numbers(40).map((title) => ({ op: 'update' as const, folder: '/busy', title }));
    let [isDone, reads] = [false, 0];
    const batch = tree.batch({ operations }).finally(() => {
      isDone = true;
    });
    for (; !isDone; reads++) await tree.get('/busy');
    await batch;
    expect(reads).toBeGreaterThan(operations.length / 2);
  });
});
