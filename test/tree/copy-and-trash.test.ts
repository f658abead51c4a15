import { expect, it } from 'vitest';
import { applyRetention } from '../../src/tree/maintenance/retention.ts';
import { addFolder, newFolder } from '../../src/tree/rules/save-folder.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers, tester } from '../support/tree.ts';

forEachBackend((backend) => {
  it('copies all variants and associations, and leaves a trashed child away', async () => {
    const en = await givenTree(backend, LANGUAGES, '/Source/Child', '/Source/Trashed', '/Target');
    const de = en.at('de');
    for (const [path, title] of [
      ['/source', 'Quelle'],
      ['/source/child', 'Kind'],
      ['/target', 'Ziel'],
    ] as const)
      await de.update(path, { title });
    await en.update('/source/child', { externalId: 'child', properties: { a: 1 } });
    await en.associate('/source/child', 'all');
    await de.associate('/source', 'german');
    await en.delete('/source/trashed');

    expect(await en.finished(en.copy('/source', { parent: '/target' }))).toMatchObject({
      path: '/target/source',
      hasChildren: true,
    });
    expect(await en.titles('/target/source')).toEqual(['Child']);
    expect(await en.get('/target/source/child')).toMatchObject({ externalId: null, properties: { a: 1 } });
    expect((await de.foldersOf('all')).items.map(({ titlePath }) => titlePath)).toEqual([
      '/Quelle/Kind',
      '/Ziel/Quelle/Kind',
    ]);
    expect([await en.refs('/target/source'), await de.refs('/target/source')]).toEqual([[], ['german']]);

    await en.refuses('title_taken', () => en.copy('/source', { parent: null }));
    await en.copy('/source', { parent: null, title: 'Second' });
    expect(await de.titles(null)).toEqual(['Quelle', 'Ziel', 'Second']);
    await en.expectSound();
  });

  it('copies a folder into its own subtree once', async () => {
    const tree = await givenTree(backend, {}, '/a/b');
    await tree.copy('/a', { parent: '/a/b' });
    expect(await tree.titlePaths()).toEqual(['/a', '/a/b', '/a/b/a', '/a/b/a/b']);
  });

  it('copies a large subtree as a job that reports progress and can be cancelled', async () => {
    const tree = await givenTree(backend, {}, '/a/b', '/a/c');
    await tree.fill('/a/b', numbers(1200));
    const { jobs } = tree.app;
    const cancelled = (await tree.copy('/a', { parent: null, title: 'cancelled' })).value.jobId ?? '';
    expect((await jobs.cancel(cancelled)).state).toBe('cancelled');
    const jobId = (await tree.copy('/a', { parent: null, title: 'whole' })).value.jobId ?? '';
    expect(await jobs.finish(jobId)).toMatchObject({ path: '/whole' });
    expect((await jobs.get(jobId)).progress).toMatchObject({ done: 1203, total: 1203 });
    expect([await tree.titles('/whole'), await tree.titles('/whole/b')]).toEqual([['b', 'c'], numbers(1200)]);
    expect(await tree.titles('/cancelled')).toEqual(['b']);
    await tree.refuses(
      'limit_exceeded',
      () => tree.batch({ operations: [{ op: 'copy', folder: '/a', parent: null, title: 'x' }] }),
      'as a job',
    );
    await tree.expectSound();
  });

  it('restores ids, associations and the place in the order', async () => {
    const tree = await givenTree(backend, {}, '/a', '/b/child', '/c');
    await tree.associate('/b/child', 'r');
    const before = await tree.get('/b/child');
    const { trashId } = (await tree.delete('/b', { recursive: true })).value;
    await tree.refuses('folder_not_found', () => tree.get(before.id));
    expect((await tree.trash()).items).toMatchObject([
      { id: before.parentId, kind: 'folder', path: '/b', deletedBy: 'tester' },
    ]);
    await tree.restore(trashId);
    expect([await tree.get(before.id), await tree.refs(before.id), await tree.titles(null)]).toEqual([
      before,
      ['r'],
      ['a', 'b', 'c'],
    ]);
    await tree.refuses('not_found', () => tree.restore(trashId));
  });

  it('frees names and external ids, and says what a restore then needs', async () => {
    const tree = await givenTree(backend, {}, '/parent/a/child');
    await tree.update('/parent/a/child', { externalId: 'E' });
    const { trashId } = (await tree.delete('/parent/a', { recursive: true })).value;
    await tree.create({ parent: '/parent', title: 'a', externalId: 'E' });
    await tree.refuses('external_id_taken', () => tree.restore(trashId), 'dropExternalIds');
    await tree.refuses('name_taken', () => tree.restore(trashId, { dropExternalIds: true }));
    await tree.refuses('title_taken', () => tree.restore(trashId, { dropExternalIds: true, name: 'old' }));
    await tree.move('/parent/a', { parent: null });
    await tree.delete('/parent');
    await tree.refuses('folder_not_found', () => tree.restore(trashId), 'give another parent');
    await tree.restore(trashId, { parent: null, dropExternalIds: true, name: 'old', title: 'Old' });
    expect((await tree.all()).map(({ titlePath, externalId }) => [titlePath, externalId])).toEqual([
      ['/a', 'E'],
      ['/Old', null],
      ['/Old/child', null],
    ]);
    await tree.expectSound();
  });

  it('refuses a restore to a place that hides part of the subtree', async () => {
    const en = await givenTree(backend, LANGUAGES, '/English');
    await en.at('none').add('/Neutral');
    await en.at('de').add('/Neutral/Deutsch');
    const { trashId } = (await en.delete('/neutral', { recursive: true })).value;
    await en.refuses('parent_not_in_dimension', () => en.restore(trashId, { parent: '/english' }), 'language:de');
  });

  it('lets siblings with equal titles be reordered, restored, copied and adopted', async () => {
    const tree = await givenTree(backend, LANGUAGES, '/p/Twin');
    const { id: parentId } = await tree.get('/p');
    await tree.app.tree.write(tester, (tx) => {
      const variants = [{ key: tx.schema.space.defaultPoint.key, title: 'Twin', slug: '', properties: {} }];
      return addFolder(tx, newFolder(tx, { parentId, variants }), { tolerate: () => true });
    });
    await tree.move('/p/twin-001', { parent: '/p', before: '/p/twin' });
    await tree.restore((await tree.delete('/p/twin')).value.trashId);
    await tree.copy('/p', { parent: null, title: 'q' });
    await tree.at('de').adopt('/q', { from: '', recursive: true });
    expect((await tree.at('de').allChildren('/q')).map(({ name, title }) => `${name} ${title}`)).toEqual([
      'twin-001 Twin',
      'twin Twin',
    ]);
  });

  it('purges for good, and keeps what was deleted from inside before', async () => {
    const tree = await givenTree(backend, {}, '/a/b', '/a/earlier');
    await tree.fill('/a/b', numbers(700));
    await tree.associate('/a/b/n699', 'r');
    const earlier = (await tree.delete('/a/earlier')).value.trashId;
    const { trashId } = (await tree.delete('/a', { recursive: true })).value;
    const purge = tree.purge(trashId);
    await purge;
    await tree.refuses('not_found', () => tree.restore(trashId));
    await tree.expectSound();
    expect(await tree.finished(purge)).toEqual({ purged: 702 });
    const left = await tree.app.tree.read(async ({ snapshot }) => [
      await snapshot.scan('', 10),
      await snapshot.associations({ ref: 'r' }),
    ]);
    expect(left).toMatchObject([[{ id: earlier }], []]);
    expect((await tree.restore(earlier, { parent: null })).value.folder.path).toBe('/earlier');
  });

  it('purges the trash and trims the journal by their retention, never past the indexer', async () => {
    const tree = await givenTree(backend, {}, '/a', '/b', '/c');
    await tree.delete('/a');
    const inDays = (days: number, keptSeq: number) =>
      applyRetention(
        {
          tree: tree.app.tree,
          retention: { trashDays: 30, journalDays: 7 },
          keptSeq: async () => keptSeq,
          isJobOpen: async () => false,
        },
        Date.now() + days * 86_400_000,
      );
    await inDays(6, 4);
    expect((await tree.changes({ after: 0 })).items).toHaveLength(4);
    await inDays(8, 2);
    await tree.refuses('cursor_expired', () => tree.changes({ after: 1 }));
    expect((await tree.changes()).items.map(({ seq }) => seq)).toEqual([3, 4]);
    expect((await tree.trash()).items).toHaveLength(1);
    await inDays(31, 2);
    expect((await tree.trash()).items).toEqual([]);
  });
});
