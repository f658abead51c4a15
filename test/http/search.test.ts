import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import type { Client, Input } from '../../src/client/index.ts';
import { forEachBackend } from '../support/backends.ts';
import { type Api, finished, startApi } from './api.ts';
import { expectSchema } from './description.ts';

forEachBackend((backend) => {
  let api: Api;
  let client: Client;
  const titles = async (query: Input<'search'>) =>
    (await client.search({ minSeq: 'latest', sort: 'title', ...query })).items.map(({ title }) => title);

  beforeAll(async () => {
    api = await startApi(backend.install());
    client = api.client;
    const file = gzipSync('id,parent,title\n1,,Fruit\n2,1,Apple\n3,1,Lime\n4,1,Plum 5\n');
    const job = await finished(client, await client.startImport({ file }));
    expect(job).toMatchObject({ state: 'done', result: { created: 4 } });
    expectSchema('ImportResult', job.result);
    for (const [name, color, size] of [
      ['apple', 'red', 8],
      ['lime', 'green', 4],
      ['plum-5', 'blue', 5],
    ]) {
      await client.updateFolder({ folder: `/fruit/${name}`, properties: { color, size } });
    }
  });

  it('reads text, filters, ranges and flags from the query', async () => {
    expect(await titles({ q: '5', minSeq: client.seq })).toEqual(['Plum 5']);
    expect(await titles({ filter: { color: ['red', 'green'] } })).toEqual(['Apple', 'Lime']);
    expect(await titles({ filter: { color: ['red', 'green'], size: { gte: 5, lt: 9 } } })).toEqual(['Apple']);
    expect(await titles({ parent: '/fruit', type: 'Folder', fallback: true, limit: 2 })).toEqual(['Apple', 'Lime']);
  });

  it('answers with facets, explanations and suggestions', async () => {
    const facet = ['tree', 'properties.color'];
    const answer = await client.search({ q: 'apple', facet, explain: true, minSeq: 'latest' });
    expect(answer.facets).toMatchObject({ tree: [{ count: 1 }], 'properties.color': [{ value: 'red', count: 1 }] });
    expect((await client.suggest({ q: 'app' })).items).toMatchObject([{ titlePath: '/Fruit/Apple' }]);
  });

  it.for(['jsonl', 'json', 'csv', 'neos'] as const)('exports %s as a download', async (format) => {
    const response = await client.exportTree({ folder: '/fruit', format });
    expect(response.headers.get('content-disposition')).toMatch(/^attachment; filename=/);
    expect(await response.text()).toContain('Plum 5');
  });

  it('reports a faulty file in its job, and refuses a form', async () => {
    const job = await finished(client, await client.startImport({ file: 'id,parent,title\n7,8,A\n8,7,B\n' }));
    expect(job).toMatchObject({ state: 'failed', error: { code: 'invalid_file' } });
    const headers = { 'content-type': 'multipart/form-data; boundary=x' };
    expect((await api.send('POST /v1/imports', { headers, body: '--x--' })).code).toBe('invalid_file');
  });

  it('rebuilds, verifies, rolls back and cleans up the index', async () => {
    await titles({});
    const { generation } = await client.getIndexStatus();
    for (const [schema, start] of [
      ['RebuildResult', client.rebuildIndex],
      ['VerifyResult', client.verifyIndex],
      ['RollbackResult', client.rollBackIndex],
      ['CleanupResult', client.cleanUpIndex],
    ] as const) {
      expectSchema(schema, (await finished(client, await start())).result);
    }
    expect(await client.getIndexStatus()).toMatchObject({ generation, lag: 0, points: [{ documents: 4 }] });
    expect((await client.getIndexedFolder({ folder: '/fruit' })).points).toMatchObject([{ state: 'ok' }]);
  });

  it('cancels a job', async () => {
    const idle = await startApi(backend.install(), { worker: false });
    const { id } = await idle.client.startImport({ file: 'A\n' });
    expect(await idle.client.cancelJob({ id })).toMatchObject({ id, state: 'cancelled' });
    await expect(idle.client.getJob({ id: 'unknown' })).rejects.toMatchObject({ code: 'not_found' });
  });
});
