import { afterEach, expect, it, vi } from 'vitest';
import { type Api, startApi } from '../http/api.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';

async function signIn(api: Api, token: string, headers: Record<string, string> = {}) {
  const answer = await api.send('POST /v1/session', { body: { token }, headers });
  const setCookie = answer.headers.get('set-cookie') ?? '';
  const cookie = setCookie.split(';')[0] ?? '';
  return { setCookie, cookie, headers: { cookie, 'foldex-csrf': answer.body.csrfToken } };
}

const statusFor = async (api: Api, cookie: string) =>
  (await api.send('GET /v1/folders', { headers: { cookie } })).status;

afterEach(() => vi.useRealTimers());

forEachBackend((backend) => {
  async function start(settings = {}) {
    const installation = backend.install({ ...LANGUAGES, ...settings });
    const api = await startApi(installation, { worker: false });
    return { installation, api, token: await api.token('admin') };
  }

  it('sets a guarded cookie under the configured name, Secure behind a trusted TLS proxy', async () => {
    const { api, token } = await start({
      access: { sessionCookie: 'Neos_Session' },
      http: { trustedProxies: ['loopback'] },
    });
    const { setCookie, cookie } = await signIn(api, token);
    expect(setCookie).toMatch(/^Neos_Session=[\w-]{43}; Path=\/; HttpOnly; SameSite=Strict$/);
    expect((await signIn(api, token, { 'x-forwarded-proto': 'https' })).setCookie).toContain('; Secure');
    expect(JSON.stringify(await api.app.tree.store.records.list('session'))).not.toContain(cookie.slice(-43));
    expect((await api.send('POST /v1/session', { body: { token: 'wrong' } })).status).toBe(401);
  });

  it('takes a write only with the CSRF token, and from its own origin', async () => {
    const { api, token } = await start();
    const { cookie, headers } = await signIn(api, token);
    const create = async (headers: Record<string, string>) =>
      (await api.send('POST /v1/folders', { headers, body: { title: 'A' } })).status;
    expect(await create({ cookie })).toBe(403);
    expect(await create({ cookie, 'foldex-csrf': (await signIn(api, token)).headers['foldex-csrf'] })).toBe(403);
    expect(await create({ ...headers, origin: 'https://elsewhere.example' })).toBe(403);
    expect((await api.send('DELETE /v1/session', { headers: { cookie } })).status).toBe(403);
    expect(await create({ ...headers, origin: api.url })).toBe(201);
  });

  it('ends, in every process, at the next sign-in, at sign-out and with its token', async () => {
    const { installation, api, token } = await start();
    const other = await startApi(installation, { worker: false });
    for (const end of [
      (headers) => signIn(api, token, headers),
      (headers) => api.send('DELETE /v1/session', { headers }),
      () => api.app.access.tokens.revoke(token),
    ] as ((headers: Record<string, string>) => unknown)[]) {
      const { cookie, headers } = await signIn(api, token);
      expect(await statusFor(other, cookie)).toBe(200);
      await end(headers);
      expect(await statusFor(other, cookie)).toBe(401);
      const visit = await other.send('GET /v1/session', { headers });
      expect([visit.body.via, visit.headers.get('set-cookie')]).toEqual(['anonymous', expect.stringContaining('1970')]);
    }
  });

  it('lasts while it is used, and ends when it is idle', async () => {
    const { api, token } = await start();
    const [busy, idle] = [await signIn(api, token), await signIn(api, token)];
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 40 * 60_000, shouldAdvanceTime: true });
    expect(await statusFor(api, busy.cookie)).toBe(200);
    await api.send('GET /v1/changes?wait=0', idle);
    vi.setSystemTime(Date.now() + 40 * 60_000);
    await api.app.access.sessions.sweep();
    expect(await api.app.tree.store.records.list('session')).toHaveLength(1);
    await expect.poll(() => statusFor(api, busy.cookie), { timeout: 30_000 }).toBe(200);
    expect(await statusFor(api, idle.cookie)).toBe(401);
  });

  it('remembers a point, which does not narrow an association', async () => {
    const { api, token } = await start();
    const { headers } = await signIn(api, token);
    await api.send('POST /v1/folders', { headers, body: { title: 'Fruit' } });
    expect((await api.send('PATCH /v1/session', { headers, body: { dim: 'language:xx' } })).code).toBe(
      'invalid_dimension',
    );
    await api.send('PATCH /v1/session', { headers, body: { dim: 'language=de' } });
    const operations = [
      { op: 'update', folder: '/fruit', title: 'Früchte' },
      { op: 'associate', folder: '/fruit', ref: 'a' },
    ];
    await api.send('POST /v1/batch', { headers, body: { operations } });
    await api.send('PUT /v1/folders/%2Ffruit/associations/b', { headers });
    expect((await api.send('GET /v1/folders/%2Ffruit', { headers })).body.title).toBe('Früchte');
    expect((await api.send('GET /v1/folders/%2Ffruit?dim=language:en', { headers })).body.title).toBe('Fruit');
    expect((await api.send('GET /v1/folders/%2Ffruit/associations', { token })).body.items).toHaveLength(2);
  });
});
