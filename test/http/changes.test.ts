import { expect, it } from 'vitest';
import { followChanges } from '../../src/client/index.ts';
import { forEachBackend } from '../support/backends.ts';
import { type Api, ensureAll, eventsOf, startApi } from './api.ts';
import { describedFetch, expectSchema } from './description.ts';

async function listen(api: Api, query = '', headers = {}) {
  const init = { headers: { accept: 'text/event-stream', ...headers } };
  const events = eventsOf(await describedFetch(`${api.url}/v1/changes${query}`, init));
  /** The next event with data, or `undefined` at the end of the stream. */
  return async () => {
    for (let next = await events.next(); !next.done; next = await events.next()) {
      if (next.value.data) return { ...next.value, data: JSON.parse(next.value.data) };
    }
  };
}

const listeners = async (api: Api) => /^foldex_http_listeners (\d+)/m.exec((await api.send('GET /metrics')).text)?.[1];

forEachBackend((backend) => {
  const start = (installation = backend.install()) => startApi(installation, { worker: false });

  it("pages through the journal without gaps, and gives one folder's history", async () => {
    const { client } = await start();
    await ensureAll(client, '/A', '/B', '/C');
    await client.updateFolder({ folder: '/b', title: 'Bee' });
    const seqs = [];
    for await (const { seq } of followChanges(client, { after: 0 })) if (seqs.push(seq) === client.seq) break;
    expect(seqs).toEqual(Array.from({ length: client.seq }, (_, index) => index + 1));
    expect((await client.listChanges({ folder: '/b' })).items).toMatchObject([
      { kind: 'created', actor: 'local' },
      { kind: 'updated', fields: expect.arrayContaining([expect.objectContaining({ from: 'B', to: 'Bee' })]) },
    ]);
    expect(await client.listChanges({ after: 'latest' })).toEqual({ items: [], nextCursor: null, seq: client.seq });
    await expect(client.listChanges({ after: 999 })).rejects.toMatchObject({ status: 410, code: 'cursor_expired' });
  });

  it('holds a long poll until another process writes', async () => {
    const installation = backend.install();
    const [api, other] = [await start(installation), await start(installation)];
    const { seq } = await api.client.listChanges({ after: 'latest', wait: 0.05 });
    const poll = api.client.listChanges({ after: seq, wait: 60 });
    await expect.poll(() => listeners(api), { timeout: 30_000 }).toBe('1');
    const { id } = await other.client.createFolder({ title: 'A' });
    expect((await poll).items).toMatchObject([{ seq: seq + 1, folderId: id }]);
  });

  it('streams events, and resumes at Last-Event-ID', async () => {
    const api = await start();
    const next = await listen(api, '?after=latest');
    await api.client.createFolder({ title: 'A' });
    const first = await next();
    expectSchema('Change', first?.data);
    expect(first).toMatchObject({ id: `${api.client.seq}`, data: { seq: api.client.seq, kind: 'created' } });
    const { id } = await api.client.createFolder({ title: 'B' });
    const resumed = await listen(api, '?after=0', { 'last-event-id': `${first?.data.seq}` });
    for (const event of [await next(), await resumed()]) expect(event?.data.folderId).toBe(id);
  });

  it('sends nothing more once the token is revoked', async () => {
    const api = await start();
    const [admin, token] = [api.clientOf(await api.token('admin')), await api.token('admin')];
    const next = await listen(api, '?after=latest', { authorization: `Bearer ${token}` });
    const poll = api.send('GET /v1/changes?after=latest&wait=60', { token });
    await api.app.access.tokens.revoke(token);
    await admin.createFolder({ title: 'Secret' });
    expect(await next()).toMatchObject({ event: 'problem', data: { code: 'unauthenticated' } });
    expect(await next()).toBeUndefined();
    expect((await poll).status).toBe(401);
  });

  it('frees the place of a listener that leaves, and ends the others when the service stops', async () => {
    const api = await start();
    const leaving = new AbortController();
    await fetch(`${api.url}/v1/changes`, { headers: { accept: 'text/event-stream' }, signal: leaving.signal });
    const next = await listen(api, '?after=latest');
    const poll = api.client.listChanges({ after: 'latest', wait: 60 });
    await expect.poll(() => listeners(api), { timeout: 30_000 }).toBe('3');
    leaving.abort();
    await expect.poll(() => listeners(api), { timeout: 30_000 }).toBe('2');
    await api.serving.close();
    expect([await next(), (await poll).items]).toEqual([undefined, []]);
  });
});
