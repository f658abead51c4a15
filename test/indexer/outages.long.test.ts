import { inspect } from 'node:util';
import Bull from 'bull';
import { expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { runCli } from '../support/processes.ts';
import { TcpProxy } from '../support/proxy.ts';
import { eventually, givenProxied, Indexed, opened } from './support.ts';

async function tcpProxy(installation: Installation, variable: string) {
  const proxy = await TcpProxy.start(installation.env[variable] ?? '');
  installation.beforeDrop(() => proxy.close());
  return proxy;
}

onBackend('servers', (backend) => {
  it('without Elasticsearch, the tree works, search refuses, and the index catches up afterwards', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a/b');
    tree.app.work();
    proxy.cut();
    await tree.add('/c');
    await tree.move('/a/b', { parent: '/c' });
    expect((await tree.get('/c/b')).title).toBe('b');
    await expect(tree.search({ q: 'b' })).rejects.toMatchObject({ code: 'search_unavailable' });
    await expect(tree.app.indexer.rebuild('tester')).rejects.toMatchObject({ code: 'search_unavailable' });
    expect(await tree.app.indexer.status()).toMatchObject({
      lag: 2,
      points: [{ documents: null }],
      problem: expect.stringContaining('cannot be reached'),
    });
    proxy.restore();
    await eventually(() => tree.expectIndexEqualsTree());
  });

  it('a rebuild outlasts an outage of Elasticsearch', async () => {
    const { tree, proxy } = await givenProxied(backend, {}, '/a/b');
    let requests = 0;
    proxy.intercept = async (_, forward) => {
      const answer = await forward();
      // Every third request is carried out, but its answer is lost.
      if (++requests % 3 === 0) throw new Error('reset');
      return answer;
    };
    expect(await tree.rebuild()).toMatchObject({ documents: 2 });
    proxy.intercept = undefined;
    await tree.expectIndexEqualsTree();
  });

  it('without Redis, or with an emptied one, jobs run and indexing goes on', async () => {
    const installation = backend.install();
    const proxy = await tcpProxy(installation, 'REDIS_URL');
    const api = await opened(installation, { REDIS_URL: proxy.url });
    const rebuilt = async (id: string) =>
      eventually(async () => expect((await api.app.jobs.get(id)).state).toBe('done'));
    await (await api.add('/a')).caughtUp();

    const { id } = await api.app.indexer.rebuild('tester');
    const queue = new Bull(`{${installation.name}-jobs}`, installation.env.REDIS_URL ?? '', {
      prefix: installation.name,
    });
    installation.beforeDrop(() => queue.close());
    await eventually(async () => expect((await queue.getWaiting()).map(({ data }) => data.id)).toContain(id));
    await queue.obliterate({ force: true });
    (await opened(installation, { REDIS_URL: proxy.url })).app.work();
    await rebuilt(id);

    proxy.cut();
    await api.add('/b');
    await eventually(() => api.expectIndexEqualsTree());
    await rebuilt((await api.app.indexer.rebuild('tester')).id);
    expect(await runCli(installation, ['reindex'], { env: { REDIS_URL: proxy.url } })).toMatchObject({ status: 0 });
  });

  it('without MongoDB, requests are refused, and all goes on when it is back', async () => {
    const installation = backend.install();
    const proxy = await tcpProxy(installation, 'MONGO_URL');
    const tree = await opened(installation, { MONGO_URL: `${proxy.url}&directConnection=true` });
    tree.app.work();
    await (await tree.add('/a')).caughtUp();
    const { id } = await tree.live();
    proxy.cut();
    const outcomes = await Promise.allSettled([tree.get('/a'), tree.add('/refused'), tree.search()]);
    expect(outcomes).toMatchObject(Array(3).fill({ reason: { code: 'store_unavailable' } }));
    proxy.restore();
    await eventually(() => tree.add('/b'));
    await eventually(() => tree.expectIndexEqualsTree());
    expect(await tree.titlePaths()).toEqual(['/a', '/b']);
    expect((await tree.live()).id).toBe(id);
  });

  it("applies a write once when MongoDB's confirmation is lost", async () => {
    const installation = backend.install({ uniqueTitles: false });
    const proxy = await tcpProxy(installation, 'MONGO_URL');
    const tree = await opened(installation, { MONGO_URL: `${proxy.url}&directConnection=true` });
    let losses = 0;
    proxy.loseAnswerTo = (data) => data.includes('commitTransaction') && ++losses <= 2;
    await tree.create({ title: 'Once' });
    expect(losses).toBe(3);
    expect(await tree.titlePaths()).toEqual(['/Once']);
  });

  it('lets no password into an error or the log', async () => {
    const { installation, proxy } = await givenProxied(backend, {}, '/a');
    const withSecret = (url = '') => url.replace('//', '//someone:hunter2@');
    const lines: string[] = [];
    const write = (facts: object, message: string) => lines.push(inspect([facts, message], { depth: 20 }));
    const app = await installation.open(
      { ELASTICSEARCH_URL: withSecret(proxy.url), REDIS_URL: withSecret(installation.env.REDIS_URL) },
      { log: { debug: write, info: write, warn: write, error: write } },
    );
    const tree = new Indexed(app, installation);
    proxy.cut();
    app.work();
    write(await tree.search().catch((error) => error), 'search');
    await eventually(() => expect(lines.join()).toMatch(/Redis is unavailable/));
    await eventually(() => expect(lines.join()).toMatch(/Indexing waits/));
    expect(lines.join()).not.toMatch(new RegExp(`hunter2|${btoa('someone:hunter2')}`));
  });
});
