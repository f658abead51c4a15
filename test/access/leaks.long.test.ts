import { expect, it } from 'vitest';
import { paginate } from '../../src/client/index.ts';
import { startApi } from '../http/api.ts';
import { forEachBackend } from '../support/backends.ts';
import { GERMAN, GUARDED, nowhere, plant, plantTop, SECRET } from './guarded-tree.ts';

forEachBackend((backend) => {
  async function start() {
    const api = await startApi(backend.install(GUARDED), { worker: false });
    const [admin, reader, english, editor] = await Promise.all(
      ['admin', 'reader', 'english', 'editor'].map(async (role) => api.clientOf(await api.token(role))),
    );
    if (!admin || !reader || !english || !editor) throw new Error('A caller is missing.');
    await plantTop(admin);
    const [secret, open] = [await plant(admin, '/shop', 'zz'), await plant(admin, '/shop/fruit', '')];
    return { api, admin, reader, english, editor, secret, open };
  }

  it('counts only what the caller may read', async () => {
    const { api, reader, english, secret, open } = await start();
    api.app.work();
    const minSeq = 'latest';
    const { total, facets } = await reader.search({ facet: ['type', 'association', 'tree'], minSeq });
    expect(total).toBe(3);
    expect(facets.type).toMatchObject([{ value: 'Folder', count: 3 }]);
    expect(facets.association?.find(({ value }) => value === 'common')?.count).toBe(1);
    expect(facets.tree?.map(({ count }) => count)).toEqual([3]);
    expect(await reader.listRoots({ count: true })).toMatchObject({ total: 1, items: [{ path: '/shop/fruit' }] });
    expect(await reader.listFoldersOfRef({ ref: 'common', limit: 1 })).toMatchObject({
      items: [{ id: open.id }],
      nextCursor: null,
    });
    for (const query of [{ q: 'zzfolder' }, { association: secret.ref }, { filter: { color: 'zzcolor' } }]) {
      expect((await reader.search(query)).items.map(({ id }) => id)).not.toContain(secret.id);
    }
    expect((await english.search({ dim: 'language:de' })).total).toBe(0);
    for (const scope of ['under', 'parent']) {
      for (const id of [secret.id, nowhere().id]) {
        await expect(reader.search({ [scope]: id })).rejects.toMatchObject({ code: 'folder_not_found' });
      }
    }
  });

  it('keeps the whole feed, the trash and exports to what the caller may read', async () => {
    const { admin, reader, english, secret, open } = await start();
    await admin.moveFolder({ folder: secret.childId, parent: open.id, name: 'came', title: 'Came' });
    await admin.moveFolder({ folder: secret.childId, parent: secret.id });
    await admin.removeVariant({ folder: open.id, dim: 'language:de', recursive: true });
    for (const client of [reader, english]) {
      const seen: unknown[] = [await client.listTrash()];
      for await (const change of paginate(client.listChanges, { limit: 3 })) seen.push(change);
      for (const format of ['jsonl', 'json', 'csv', 'neos'] as const) {
        seen.push(await (await client.exportTree({ format })).text());
      }
      const text = JSON.stringify(seen);
      expect(text).toContain(open.trashId);
      expect(text).not.toMatch(SECRET);
      expect(text).not.toMatch(new RegExp(`${secret.id}|${secret.childId}`));
      expect(GERMAN.test(text)).toBe(client === reader);
    }
  });

  it('shows nothing of a folder in the instant after it was moved away, while the index lags', async () => {
    const { api, admin, reader, secret, open } = await start();
    await api.app.indexer.catchUp(admin.seq);
    expect((await reader.search()).total).toBe(3);
    await admin.moveFolder({ folder: open.id, parent: secret.id });
    expect((await admin.getIndexStatus()).lag).toBeGreaterThan(0);
    const answers = Promise.all([reader.search({ facet: ['tree', 'association'] }), reader.suggest({ q: 'apples' })]);
    await expect(reader.getFolder({ folder: open.childId })).rejects.toMatchObject({ code: 'folder_not_found' });
    await expect(reader.resolveUrl({ url: open.url })).rejects.toMatchObject({ code: 'folder_not_found' });
    expect((await reader.listFoldersOfRef({ ref: open.ref })).items).toEqual([]);
    expect(JSON.stringify(await reader.listChanges())).not.toContain(open.id);
    api.app.work();
    expect(await answers).toMatchObject([{ total: 1, facets: { association: [] } }, { items: [] }]);
  });

  it('says that an external id is taken, but not where', async () => {
    const { editor, secret, open } = await start();
    const refusal = await editor
      .updateFolder({ folder: open.id, externalId: secret.externalId })
      .catch(({ problem }) => problem);
    expect(refusal.code).toBe('external_id_taken');
    expect(JSON.stringify(refusal)).not.toMatch(new RegExp(`zzfolder|${secret.id}`));
  });

  it('does not follow a shortcut to what the caller may not read', async () => {
    const { admin, reader, secret } = await start();
    const shortcut = { title: 'Go', parent: '/shop/fruit', type: 'Shortcut', properties: { targetFolder: secret.id } };
    const url = `${(await admin.createFolder(shortcut)).url}`;
    expect((await admin.resolveUrl({ url })).folder.id).toBe(secret.id);
    expect(JSON.stringify(await reader.resolveUrl({ url }).catch(({ problem }) => problem))).not.toMatch(SECRET);
  });

  it('keeps the folders on a granted path for the admin to rename, move and delete', async () => {
    const { editor, open } = await start();
    const folder = '/shop/fruit';
    for (const write of [
      () => editor.updateFolder({ folder, name: 'other' }),
      () => editor.deleteFolder({ folder, recursive: true }),
      () => editor.moveFolder({ folder: open.id, parent: null }),
    ]) {
      await expect(write()).rejects.toMatchObject({ code: 'forbidden' });
    }
  });

  it('lets a caller follow and cancel their own job alone', async () => {
    const { api, editor, open } = await start();
    const { id } = await editor.startImport({ file: 'New\n', under: open.id });
    await expect(api.clientOf(await api.token('editor')).cancelJob({ id })).rejects.toMatchObject({
      code: 'forbidden',
    });
    expect([await editor.getJob({ id }), await editor.cancelJob({ id })]).toMatchObject([
      { state: 'queued' },
      { state: 'cancelled' },
    ]);
  });
});
