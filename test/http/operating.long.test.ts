import { once } from 'node:events';
import { request } from 'node:http';
import { expect, it, vi } from 'vitest';
import { createClient } from '../../src/client/index.ts';
import { silentLog } from '../../src/common/log.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { runCli, startCli, startServer } from '../support/processes.ts';
import { startApi } from './api.ts';

forEachBackend((backend) => {
  it('logs JSON with request ids, and on SIGTERM finishes its request and gives up the lease', async () => {
    const installation = backend.install();
    const [server, app] = [await startServer(installation), await installation.open()];
    const isFollowing = async () => (await app.indexer.status()).following;
    await expect.poll(isFollowing, { timeout: 60_000 }).toBe(true);
    const headers = { 'x-request-id': 'trace-1', expect: '100-continue' };
    const slow = request(`${server.url}/v1/folders`, { method: 'POST', headers });
    await once(slow, 'continue');
    server.child.kill('SIGTERM');
    await server.printed(/Stopping/);
    const [answer] = await once(slow.end('{"title":"Late"}'), 'response');
    expect([answer.resume().statusCode, answer.headers['x-request-id']]).toEqual([201, 'trace-1']);
    const { status, stderr } = await server.ended;
    expect([status, await isFollowing()]).toEqual([0, false]);
    expect(
      stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toContainEqual(
      expect.objectContaining({
        level: 'info',
        requestId: 'trace-1',
        route: '/v1/folders',
        status: 201,
        caller: 'local',
      }),
    );
  });

  it('leaves indexing to a worker, and shows the lag meanwhile', async () => {
    const installation = backend.install();
    const { client } = await startApi(installation, { worker: false });
    const metrics = async () => (await client.getMetrics()).text();
    await client.createFolder({ title: 'Apples' });
    const before = await metrics();
    expect(before).toContain(`foldex_index_lag ${client.seq}\n`);
    expect(before).toContain('foldex_http_requests_total{method="POST",route="/v1/folders",status="201"} 1\n');
    expect(before).toMatch(
      /foldex_commit_batch_size_count [1-9].*foldex_index_rejected_documents 0.*foldex_jobs\{state="queued"\} 0/s,
    );
    const worker = startCli(installation, ['worker']);
    await expect.poll(metrics, { timeout: 100_000, interval: 250 }).toContain('foldex_index_lag 0\n');
    expect((await client.search({ q: 'apples' })).total).toBe(1);
    await worker.kill('SIGTERM');
    expect((await worker.ended).status).toBe(0);
  });
});

onBackend('embedded', (backend) => {
  it('says so when its port is taken', async () => {
    const installation = backend.install();
    const PORT = new URL((await startApi(installation, { worker: false })).url).port;
    const { status, stderr } = await runCli(installation, ['serve'], { env: { PORT } });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/another program listens there\. Set another PORT/)]);
  });

  it('logs the cause of a failure, and tells the caller only its request id', async () => {
    const log = { ...silentLog, error: vi.fn() };
    const { app, url } = await startApi(backend.install(), { worker: false, log });
    const err = new Error('/var/secret is corrupt');
    vi.spyOn(app.search, 'search').mockRejectedValue(err);
    const { problem } = await createClient({ baseUrl: url })
      .search()
      .catch((error) => error);
    expect(problem).toMatchObject({ status: 500, code: 'internal', detail: expect.not.stringContaining('secret') });
    expect(log.error).toHaveBeenCalledWith({ err, requestId: problem.requestId }, 'A request failed');
  });

  it('opens the metrics by a setting', async () => {
    const api = await startApi(backend.install({ http: { publicMetrics: true } }), { worker: false });
    await api.token('admin');
    expect((await api.send('GET /metrics')).text).toContain('process_resident_memory_bytes');
  });
});
