import { describe, expect, it } from 'vitest';
import { forEachBackend } from '../support/backends.ts';
import { ensureAll, finished, startApi } from './api.ts';

forEachBackend((backend) => {
  describe('ETag', () => {
    it('gives 304 only while nothing in the answer has changed, whichever process changes it', async () => {
      const installation = backend.install();
      const [api, { client }] = [
        await startApi(installation, { worker: false }),
        await startApi(installation, { worker: false }),
      ];
      await ensureAll(client, '/A/B', '/X');
      const read = `GET /v1/folders/${(await client.getFolder({ folder: '/a/b' })).id}`;
      for (const change of [
        () => client.updateFolder({ folder: '/a', title: 'Above' }),
        () => client.moveFolder({ folder: '/a', parent: '/x' }),
        () => client.createFolder({ title: 'C', parent: '/x/a/b' }),
        () => client.updateFolder({ folder: '/x/a/b', properties: { size: 1 } }),
      ]) {
        const headers = { 'if-none-match': `"other", ${(await api.send(read)).headers.get('etag')}` };
        expect(await api.send(read, { headers })).toMatchObject({ status: 304, text: '' });
        await change();
        expect((await api.send(read, { headers })).status).toBe(200);
      }
    });

    it('lets one of several writers of a version win, although an ancestor has changed', async () => {
      const api = await startApi(backend.install(), { worker: false });
      await ensureAll(api.client, '/A/B');
      const headers = { 'if-match': (await api.send('GET /v1/folders/%2Fa%2Fb')).headers.get('etag') ?? '' };
      await api.client.updateFolder({ folder: '/a', title: 'Above' });
      const writes = ['1', '2', '3'].map((title) =>
        api.send('PATCH /v1/folders/%2Fa%2Fb', { headers, body: { title } }),
      );
      expect((await Promise.all(writes)).map(({ status }) => status).sort()).toEqual([200, 412, 412]);
    });

    it('refuses the tag of a folder that has been replaced, a wrong version and nonsense', async () => {
      const api = await startApi(backend.install(), { worker: false });
      const etag = (await api.send('POST /v1/folders', { body: { title: 'A' } })).headers.get('etag') ?? '';
      await api.client.deleteFolder({ folder: '/a' }, { ifMatch: etag });
      const { version } = await api.client.createFolder({ title: 'A' });
      for (const ifMatch of [etag, version + 1, '"nonsense"']) {
        await expect(api.client.deleteFolder({ folder: '/a' }, { ifMatch })).rejects.toMatchObject({
          code: 'version_mismatch',
        });
      }
      await api.client.deleteFolder({ folder: '/a' }, { ifMatch: version });
    });
  });

  describe('Idempotency-Key', () => {
    it('writes once for parallel repeats in two processes, and answers them alike', async () => {
      const installation = backend.install({ uniqueTitles: false });
      const apis = [await startApi(installation, { worker: false }), await startApi(installation, { worker: false })];
      const request = { body: { title: 'A' }, headers: { 'idempotency-key': 'k' } };
      const answers = await Promise.all([...apis, ...apis].map((api) => api.send('POST /v1/folders', request)));
      const seen = answers.map(({ status, text, headers }) => `${status} ${headers.get('foldex-seq')} ${text}`);
      expect([...new Set(seen)]).toEqual([expect.stringMatching(/^201 /)]);
      expect((await apis[0]?.client.listRoots())?.items).toHaveLength(1);
    });

    it("refuses a key for another request, and keeps callers' keys apart", async () => {
      const api = await startApi(backend.install(), { worker: false });
      const [ann, bob] = [api.clientOf(await api.token('admin')), api.clientOf(await api.token('admin'))];
      const options = { idempotencyKey: 'k' };
      await ann.createFolder({ title: 'A' }, options);
      await expect(ann.createFolder({ title: 'B' }, options)).rejects.toMatchObject({
        status: 422,
        code: 'idempotency_key_reused',
      });
      expect(await bob.createFolder({ title: 'B' }, options)).toMatchObject({ title: 'B' });
    });

    it('makes a repeated removal of a ref harmless', async () => {
      const { client } = await startApi(backend.install(), { worker: false });
      await client.createFolder({ title: 'A' });
      for (let round = 0; round < 2; round++) {
        await client.associate({ folder: '/a', ref: 'r' });
        await client.dissociateEverywhere({ ref: 'r' }, { idempotencyKey: 'k' });
      }
      expect((await client.listFoldersOfRef({ ref: 'r' })).items).toHaveLength(1);
    });

    it('starts a job once', async () => {
      const { client } = await startApi(backend.install());
      const start = () => client.startImport({ file: 'id,parent,title\n1,,A\n' }, { idempotencyKey: 'k' });
      const job = await finished(client, await start());
      expect(await start()).toMatchObject({ id: job.id, state: 'done' });
      expect((await client.listJobs()).items.filter(({ kind }) => kind === 'import')).toHaveLength(1);
    });
  });
});
