import { createServer } from 'node:http';
import { expect, it } from 'vitest';
import { elasticsearch, eventually, givenIndex, givenProxied, opened, proxied } from '../indexer/support.ts';
import { onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';

const refusal = (status: number, type: string, reason: string) => ({
  status,
  body: JSON.stringify({ error: { type, reason, root_cause: [{ type, reason }] }, status }),
});

onBackend('servers', (backend) => {
  it('repairs a document that was deleted by hand, with no write in between', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const [{ id }, live] = [await tree.get('/a'), await tree.live()];
    await elasticsearch('DELETE', `${tree.installation.name}-default-${live.id}/_doc/${id}`);
    expect(await tree.verify({ repair: true })).toMatchObject({ missing: 1, repaired: 1, ok: true });
    await tree.expectIndexEqualsTree();
  });

  it('rebuilds by itself when no node has a copy of a shard', async () => {
    const tree = await givenIndex(backend, {}, '/a/b');
    const { id } = await tree.live();
    const index = `${tree.installation.name}-default-${id}`;
    await elasticsearch('DELETE', index);
    await elasticsearch('PUT', `${index}?wait_for_active_shards=0`, {
      settings: { 'index.routing.allocation.require._name': 'a node that is gone' },
      aliases: { [`${index}-docs`]: {} },
    });
    await expect(tree.search()).rejects.toMatchObject({ code: 'search_unavailable' });
    tree.app.indexer.start();
    await eventually(async () => expect((await tree.live()).id).not.toBe(id));
    expect((await tree.state()).previous?.fault).toMatch(/has lost a shard/);
    await tree.expectIndexEqualsTree();
  });

  it('makes a generation live only after its replicas are copied, unless no node takes them', async () => {
    const { tree, proxy } = await givenProxied(backend, { index: { replicas: 1 } }, '/a');
    const { id } = await tree.live();
    const liveWhileCopying: string[] = [];
    // One node cannot copy a replica, so the proxy reports the copying, for longer than an idle cluster is waited for.
    proxy.intercept = async ({ path }, forward) => {
      if (!path.includes('/_recovery') || liveWhileCopying.length === 8) return forward();
      liveWhileCopying.push((await tree.live()).id);
      return { status: 200, body: JSON.stringify({ index: { shards: [{ stage: 'INDEX' }] } }) };
    };
    expect((await tree.rebuild()).generation).not.toBe(id);
    expect(liveWhileCopying).toEqual(Array(8).fill(id));
  });

  it('leaves out the settings and requests that Elastic Serverless refuses', async () => {
    const installation = backend.install({ index: { shards: 2, replicas: 1 } });
    const proxy = await proxied(installation);
    proxy.intercept = async ({ path, body }, forward) => {
      if (/_shard_stores|_recovery|_cluster/.test(path)) return refusal(410, 'api_not_available_exception', 'gone');
      const [setting] = /number_of_shards|number_of_replicas|auto_expand_replicas/.exec(body) ?? [];
      const reason = `Settings [index.${setting}] are not available when running in serverless mode`;
      return setting ? refusal(400, 'illegal_argument_exception', reason) : forward();
    };
    const tree = await opened(installation, { ELASTICSEARCH_URL: proxy.url });
    expect(await tree.app.engine.diagnose()).toEqual([]);
    await (await (await tree.add('/a')).caughtUp()).expectIndexEqualsTree();
  });

  it('names a closed port, and a server that is no search engine', async () => {
    const port = await freePort();
    const { engine } = await backend.install().open({ ELASTICSEARCH_URL: `http://127.0.0.1:${port}` });
    expect(await engine.diagnose()).toMatchObject([{ cause: expect.stringMatching(/cannot be reached/) }]);
    const server = createServer((_, response) => response.writeHead(404).end('No such page')).listen(port, '127.0.0.1');
    const faults = await engine.diagnose().finally(() => server.close());
    expect(faults).toMatchObject([{ cure: expect.stringMatching(/ELASTICSEARCH_URL/) }]);
  });
});
