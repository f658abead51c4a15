import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { beforeAll, expect, it, vi } from 'vitest';
import { blobKey } from '../../src/blobs/layout.ts';
import { putObject } from '../../src/blobs/objects.ts';
import type { Api } from '../http/api.ts';
import type { Installation } from '../support/installation.ts';
import { startServer } from '../support/processes.ts';
import { assetApi, bytesOf, forEachStorage, imageOf, keysIn, sha256, spareStorage, upload } from './support.ts';

forEachStorage((install) => {
  let api: Api;
  let installation: Installation;
  beforeAll(async () => {
    installation = await install();
    api = await assetApi(installation);
  });
  const gc = () => api.app.files.collectGarbage({ graceSeconds: 0 });
  const get = (id: string, headers = {}, method = 'GET') => fetch(`${api.url}/v1/files/${id}`, { headers, method });
  const destroy = async (id: string) => {
    await api.client.deleteFolder({ folder: id });
    await api.client.purge({ id });
  };
  const settled = async () => {
    await api.app.files.finishReading();
    await gc();
    return keysIn(api);
  };

  it('gives back the bytes and the exact name, whole or in ranges, also of a form', async () => {
    const [title, bytes] = ['l’été 报告 "1"; 100%.pdf', randomBytes(300_000)];
    const { id, file } = await upload(api, title, bytes);
    expect(file).toMatchObject({ hash: sha256(bytes), size: bytes.length, revision: 1 });
    const whole = await get(id);
    expect(decodeURIComponent(`${whole.headers.get('content-disposition')?.split("UTF-8''")[1]}`)).toBe(title);
    expect(sha256(await bytesOf(whole))).toBe(file?.hash);

    const etag = `"${file?.hash}"`;
    for (const [range, start, end] of [
      ['10-19', 10, 20],
      ['299990-', 299_990],
      ['-5', -5],
      ['262140-999999', 262_140],
    ] as const) {
      const part = await get(id, { range: `bytes=${range}`, 'if-range': etag });
      expect([part.status, sha256(await bytesOf(part))]).toEqual([206, sha256(bytes.subarray(start, end))]);
    }
    const past = await get(id, { range: 'bytes=300000-' });
    expect([past.status, past.headers.get('content-range')]).toEqual([416, 'bytes */300000']);
    expect((await get(id, { range: 'bytes=0-1', 'if-range': '"old"' }, 'HEAD')).headers.get('content-length')).toBe(
      '300000',
    );
    expect((await get(id, { 'if-none-match': etag })).status).toBe(304);

    const body = new FormData();
    body.append('file', new Blob(['one']), title);
    body.append('file', new Blob([]), 'empty');
    body.append('onConflict', 'rename');
    const { items } = await (await fetch(`${api.url}/v1/folders/%2Fassets/files`, { method: 'POST', body })).json();
    expect(items.map((item) => item.title)).toEqual(['l’été 报告 "1"; 100% (2).pdf', 'empty']);
    expect(await (await get(items[1].id)).text()).toBe('');
  });

  it('keeps nothing of an upload that is cut, or whose process is killed', async () => {
    const { id } = await upload(api, 'kept.txt', 'the old bytes');
    const before = await settled();
    const seq = await api.app.tree.read(({ head }) => head.seq);
    const halves = async (url: string) => {
      const sent = [
        ['PUT', `/v1/files/${id}`],
        ['POST', '/v1/folders/%2Fassets/files?title=cut.bin'],
      ].map(([method, path]) =>
        request(url + path, { method, headers: { 'content-length': 40_000_000 } }).on('error', () => {}),
      );
      for (const half of sent) half.write(randomBytes(20_000_000));
      await vi.waitUntil(async () => (await keysIn(api)).length >= before.length + 2, { timeout: 60_000 });
      return sent;
    };
    for (const half of await halves(api.url)) half.destroy();
    await vi.waitFor(async () => expect(await keysIn(api)).toEqual(before), { timeout: 60_000 });

    const server = await startServer(installation);
    await halves(server.url);
    await server.kill();
    expect(await settled()).toEqual(before);
    expect(await api.app.tree.read(({ head }) => head.seq)).toBe(seq);
    expect(await (await get(id)).text()).toBe('the old bytes');
  });

  it('has as many objects as before once ten images are purged and collected', async () => {
    const before = await settled();
    const ids = [];
    for (let shade = 0; shade < 10; shade++) {
      const { id } = await upload(api, `${shade}.png`, await imageOf(`#00${shade}`).png().toBuffer());
      await bytesOf(api.client.getRendition({ folder: id, preset: 'thumbnail' }));
      await api.client.deleteFolder({ folder: id });
      ids.push(id);
    }
    expect(await settled()).toHaveLength(before.length + 20);
    for (const id of ids) await api.client.purge({ id });
    expect(await api.app.files.collectGarbage()).toMatchObject({ blobs: 0 });
    expect(await settled()).toEqual(before);
  });

  it('keeps shared bytes through a purge, and through collections during a third upload', async () => {
    const bytes = randomBytes(2_000_000);
    const [first, second] = [await upload(api, 'first.bin', bytes), await upload(api, 'second.bin', bytes)];
    await destroy(first.id);
    await gc();
    expect(sha256(await bytesOf(get(second.id)))).toBe(sha256(bytes));
    await destroy(second.id);
    let isStored = false;
    const third = upload(api, 'third.bin', bytes).finally(() => (isStored = true));
    while (!isStored) await gc();
    await gc();
    expect(sha256(await bytesOf(get((await third).id)))).toBe(sha256(bytes));
  });

  it('answers at once after 200 abandoned downloads', async () => {
    const bytes = randomBytes(3_000_000);
    const { id } = await upload(api, 'large.bin', bytes);
    for (let count = 0; count < 200; count += 20)
      await Promise.all(Array.from({ length: 20 }, async () => (await get(id)).body?.cancel()));
    expect(sha256(await bytesOf(get(id)))).toBe(sha256(bytes));
    await destroy(id);
  });

  it('checks, copies and verifies, and an upload mends what is lost', async () => {
    const { files } = api.app;
    expect(await files.checkStorage()).toMatchObject({ ok: true, steps: { length: 4 } });
    const [lost, spoilt] = [await upload(api, 'lost.txt', 'lost'), await upload(api, 'spoilt.txt', 'spoilt')];
    await files.finishReading();
    const { url } = await spareStorage('directory');
    const copy = await files.copyStorage(url);
    expect(copy).toMatchObject({ ok: true, copied: copy.checked, unchanged: 0 });
    expect(await files.copyStorage(url)).toMatchObject({ copied: 0, unchanged: copy.checked });
    const moved = await installation.open({ FOLDEX_STORAGE: url });
    expect(await moved.files.verifyStorage()).toMatchObject({ ok: true, checked: copy.checked });

    const { storage } = await files.context.blobs();
    await storage.delete(blobKey(sha256('lost')));
    await putObject(storage, blobKey(sha256('spoilt')), [Buffer.from('spoilT')]);
    const faults = { ok: false, missing: [{ path: lost.path }], damaged: [{ path: spoilt.path }] };
    expect(await files.verifyStorage()).toMatchObject(faults);
    expect(await files.copyStorage((await spareStorage('directory')).url)).toMatchObject(faults);
    for (const text of ['lost', 'spoilt']) await upload(api, `${text}.txt`, text, { onConflict: 'replace' });
    expect(await files.verifyStorage()).toMatchObject({ ok: true });
  });
});
