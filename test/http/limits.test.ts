import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { LIMITS } from '../../src/common/limits.ts';
import { forEachBackend } from '../support/backends.ts';
import { type Api, startApi } from './api.ts';

const range = (length: number) => Array.from({ length }, (_, index) => index);
const nested = (depth: number) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
const bytes = (count: number) => 'ä'.repeat(count >> 1) + 'a'.repeat(count & 1);

forEachBackend((backend) => {
  let api: Api;
  let count = 0;
  const create = (fields: object) => api.send('POST /v1/folders', { body: { title: `F${count++}`, ...fields } });
  const createNested = (depth: number) =>
    api.send('POST /v1/folders', { body: `{"title":"F${count++}","properties":{"a":${nested(depth)}}}` });

  beforeAll(async () => {
    api = await startApi(backend.install({ nodeTypes: { Tagged: { properties: { tag: { type: 'keyword' } } } } }));
    await create({ name: 'top' });
  });

  it.for([
    ['a title', 1000, (n) => create({ title: '📁'.repeat(n) })],
    ['a name', 128, (n) => create({ name: 'n'.repeat(n) })],
    ['an external id', 2048, (n) => create({ externalId: bytes(n) })],
    ['a ref', 2048, (n) => api.send(`PUT /v1/folders/%2Ftop/associations/${encodeURIComponent(bytes(n))}`)],
    ['a keyword value', 2048, (n) => create({ type: 'Tagged', properties: { tag: bytes(n) } })],
    ['properties', 256, (n) => create({ properties: Object.fromEntries(range(n).map((key) => [`p${key}`, 1])) })],
    ['JSON nesting', 32, createNested],
    ['a page', 1000, (n) => api.send(`GET /v1/folders?limit=${n}`)],
    ['a page of hits', 1000, (n) => api.send(`GET /v1/search?minSeq=latest&limit=${n}`)],
    ['a query', 1000, (n) => api.send(`GET /v1/search?minSeq=latest&q=${encodeURIComponent('文'.repeat(n))}`)],
    [
      'a batch',
      1000,
      (n) =>
        api.send('POST /v1/batch', { body: { operations: range(n).map(() => ({ op: 'ensure', titlePath: '/B' })) } }),
    ],
    [
      'depth',
      128,
      (n) => api.send('POST /v1/folders/ensure', { body: { titlePath: `/${'d'.repeat(128)}`.repeat(n) } }),
    ],
  ] as [string, number, (size: number) => ReturnType<Api['send']>][])(
    'takes %s of %i, and refuses one more',
    async ([, limit, send]) => {
      const within = await send(limit);
      expect(within.status, within.text.slice(0, 300)).toBeLessThan(300);
      expect((await send(limit + 1)).body).toMatchObject({
        status: 400,
        code: 'limit_exceeded',
        detail: expect.stringContaining(`${limit}`),
      });
    },
  );

  it('reads the longest path, and refuses a move past the depth limit', async () => {
    const { path } = await api.client.ensureFolder({ titlePath: `/${'m'.repeat(128)}`.repeat(128) });
    const { ancestors } = await api.client.getFolder({ folder: path });
    const move = api.client.moveFolder({ folder: `${ancestors[0]?.id}`, parent: '/top' });
    await expect(move).rejects.toMatchObject({ code: 'limit_exceeded' });
  });

  it('refuses a variant over 256 KB, and nesting of any depth', async () => {
    expect((await create({ properties: { text: 'x '.repeat(127 * 1024) } })).status).toBe(201);
    expect((await create({ properties: { text: 'x '.repeat(128 * 1024) } })).code).toBe('limit_exceeded');
    expect((await createNested(200_000)).code).toBe('limit_exceeded');
    const body = `{"title":"Deep","properties":{"a":${nested(200_000)}}}`;
    expect((await api.send('POST /v1/folders', { body, headers: { 'idempotency-key': 'k' } })).code).toBe(
      'limit_exceeded',
    );
  });

  it('refuses association 50,001', async () => {
    const { client, app } = await startApi(backend.install(), { worker: false });
    const { id } = await client.createFolder({ title: 'Full' });
    // The limit is judged by the folder's count, so setting that spares the test 49,999 writes.
    await app.tree.write({ name: 'test', admin: true, grants: [], guardedPaths: [] }, async (tx) => {
      const folder = await tx.folder(id);
      if (folder) tx.put(folder, { ...folder, associationCount: 49_999 });
    });
    await client.associate({ folder: id, ref: 'last' });
    await expect(client.associate({ folder: id, ref: 'more' })).rejects.toMatchObject({ code: 'limit_exceeded' });
  });

  it('refuses a JSON body over 5 MB, also a compressed one', async () => {
    const padded = (size: number) => `{"title":"Padded ${size}"}`.padEnd(size);
    expect((await api.send('POST /v1/folders', { body: padded(LIMITS.bodyBytes) })).status).toBe(201);
    const body = padded(LIMITS.bodyBytes + 1);
    for (const options of [{ body }, { body: gzipSync(body), headers: { 'content-encoding': 'gzip' } }]) {
      expect((await api.send('POST /v1/folders', options)).body).toMatchObject({ status: 413, code: 'too_large' });
    }
  });

  it('refuses an import over 2 GB before it is sent', async () => {
    const upload = request(`${api.url}/v1/imports`, {
      method: 'POST',
      headers: { 'content-length': 2 * 1024 ** 3 + 1 },
    });
    upload.flushHeaders();
    const [response] = await once(upload, 'response');
    expect(await json(response)).toMatchObject({ status: 413, code: 'too_large' });
    upload.destroy();
  });

  it('does not start with more than 256 points', async () => {
    const values = Object.fromEntries(range(257).map((index) => [`v${index}`, {}]));
    await expect(backend.open({ dimensions: { market: { default: 'v0', values } } })).rejects.toThrow('256');
  });
});
