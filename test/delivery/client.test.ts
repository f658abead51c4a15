import { beforeAll, expect, it } from 'vitest';
import { createClient } from '../../src/client/index.ts';
import { type Api, startApi } from '../http/api.ts';
import { LANGUAGES, onBackend } from '../support/backends.ts';

onBackend('embedded', (backend) => {
  let api: Api;
  beforeAll(async () => {
    api = await startApi(backend.install(LANGUAGES), { worker: false });
  });

  /** A client whose first answers are replaced, after the service has done its work. */
  function unlucky(...failures: (Error | Response)[]) {
    const times: number[] = [];
    const flaky: typeof fetch = async (url, init) => {
      times.push(performance.now());
      const [response, failure] = [await fetch(url, init), failures.shift()];
      if (failure instanceof Error) throw failure;
      return failure ?? response;
    };
    return { client: createClient({ baseUrl: api.url, fetch: flaky }), times };
  }
  const busy = (seconds: number) => new Response('', { status: 429, headers: { 'Retry-After': `${seconds}` } });

  it('repeats a write whose answer was lost, and writes once', async () => {
    const { client, times } = unlucky(new TypeError('fetch failed'), busy(1));
    expect(await client.createFolder({ title: 'Once' })).toMatchObject({ name: 'once' });
    expect(Number(times[2]) - Number(times[1])).toBeGreaterThanOrEqual(1000);
    expect((await api.client.listRoots()).items).toHaveLength(1);
  });

  it('repeats nothing that is unsafe, refused for good, or asked to wait long', async () => {
    const calls = [unlucky(new TypeError('fetch failed')), unlucky(), unlucky(busy(600))] as const;
    await expect(calls[0].client.signOut()).rejects.toThrow('fetch failed');
    await expect(calls[1].client.getFolder({ folder: '/none' })).rejects.toMatchObject({ status: 404 });
    await expect(calls[2].client.listRoots()).rejects.toMatchObject({ retryAfter: 600 });
    expect(calls.map(({ times }) => times.length)).toEqual([1, 1, 1]);
  });

  it("takes a folder's dim as it was given", async () => {
    for (const dim of ['language:de', 'none']) {
      const folder = await api.client.createFolder({ title: dim, dim });
      expect(await api.client.getFolder({ folder: folder.id, dim: folder.dim })).toEqual(folder);
    }
  });
});
