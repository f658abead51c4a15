import { once } from 'node:events';
import { request } from 'node:http';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { serve } from '../../src/http/serve.ts';
import { onBackend } from '../support/backends.ts';
import { startApi } from './api.ts';

const SITE = 'https://shop.example';

onBackend('embedded', (backend) => {
  const start = (http: SettingsInput['http'] = {}) => startApi(backend.install({ http }), { worker: false });

  describe('an open service', () => {
    it('does not listen beyond loopback', async () => {
      const app = await backend.install().open({ HOST: '0.0.0.0' });
      await expect(serve(app)).rejects.toThrow(/will not listen on 0\.0\.0\.0.*foldex token create/);
    });

    it('refuses foreign hosts and origins, but not probes', async () => {
      const api = await start();
      const http = supertest(api.url);
      for (const host of ['shop.example', '127.0.0.1.shop.example:3000', 'localhost.shop.example']) {
        await http.get('/v1/folders').set('Host', host).set('X-Forwarded-Host', 'localhost').expect(403);
        await http.get('/readyz').set('Host', host).expect(200);
      }
      for (const host of ['localhost:3000', '[::1]:3000']) await http.get('/v1/folders').set('Host', host).expect(200);
      for (const origin of [SITE, 'null', 'http://127.0.0.1:1']) {
        await http.post('/v1/folders').set('Origin', origin).type('text').send('{"title":"A"}').expect(403);
      }
      await http.post('/v1/folders').set('Origin', api.url).send({ title: 'A' }).expect(201);
      await http
        .get('/v1/folders')
        .set('Host', 'shop.example')
        .auth(await api.token('admin'), { type: 'bearer' })
        .expect(200);
    });
  });

  it('lets the listed origins read answers, and no others', async () => {
    const http = supertest((await start({ cors: [SITE] })).url);
    const preflight = (origin: string) =>
      http.options('/v1/folders').set('Origin', origin).set('Access-Control-Request-Method', 'POST');
    await preflight(SITE)
      .expect(204)
      .expect('Access-Control-Allow-Headers', /Authorization.*If-Match/);
    expect((await preflight('https://other.example')).headers).not.toHaveProperty('access-control-allow-origin');
    await http
      .get('/v1/folders/%2Fgone')
      .set('Origin', SITE)
      .expect(404)
      .expect('Access-Control-Allow-Origin', SITE)
      .expect('Access-Control-Expose-Headers', /ETag, Foldex-Seq/)
      .expect('Vary', 'Origin');
  });

  it('sends security headers with data and pages', async () => {
    const http = supertest((await start()).url);
    for (const path of ['/v1/schema', '/', '/docs', '/docs/viewer.js']) {
      const { headers } = await http.get(path).expect(200).expect('X-Content-Type-Options', 'nosniff');
      expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
      expect(headers).not.toHaveProperty('x-powered-by');
    }
    await http.get('/v1/schema').expect('Cache-Control', 'no-store');
    expect((await http.get('/')).headers['content-security-policy']).not.toContain('unsafe');
  });

  it('limits the rate of each caller, and of failed attempts by their address', async () => {
    const api = await start({ rateLimit: { perSecond: 0.001, burst: 2 } });
    for (const [token, status] of [
      [await api.token('admin'), 200],
      [await api.token('admin'), 200],
      ['wrong', 401],
    ] as const) {
      const send = (index: number) =>
        api.send('GET /v1/schema', { token, headers: { 'x-forwarded-for': `192.0.2.${index}` } });
      const answers = [await send(1), await send(2), await send(3)];
      expect(answers.map((answer) => answer.status)).toEqual([status, status, 429]);
      expect(Number(answers[2]?.headers.get('retry-after'))).toBeGreaterThan(800);
    }
    expect((await api.send('GET /healthz')).status).toBe(200);
  });

  it('tells callers apart by the address that a trusted proxy gives', async () => {
    const api = await start({ rateLimit: { perSecond: 0.001 }, trustedProxies: 1 });
    await api.token('admin');
    const from = async (address: string) =>
      (await api.send('GET /v1/session', { headers: { 'x-forwarded-for': address } })).status;
    expect([await from('192.0.2.1'), await from('192.0.2.2'), await from('192.0.2.1')]).toEqual([200, 200, 429]);
    await expect(start({ trustedProxies: ['nonsense'] })).rejects.toThrow('http.trustedProxies');
  });

  it('sheds requests and listeners past its concurrency limit, and recovers', async () => {
    const api = await start({ maxRequests: 1, maxListeners: 1 });
    const stream = await fetch(`${api.url}/v1/changes`, { headers: { accept: 'text/event-stream' } });
    expect((await api.send('GET /v1/changes?wait=1')).code).toBe('overloaded');
    const slow = request(`${api.url}/v1/folders`, { method: 'POST' });
    slow.write('{"title":');
    await expect.poll(async () => (await api.send('GET /metrics')).text, { timeout: 30_000 }).toContain('in_flight 1');
    expect(await api.send('GET /v1/folders')).toMatchObject({ status: 503, code: 'overloaded' });
    expect((await api.send('GET /readyz')).status).toBe(200);
    const [answer] = await once(slow.end('"A"}'), 'response');
    expect([answer.resume().statusCode, (await api.send('GET /v1/folders')).status]).toEqual([201, 200]);
    await stream.body?.cancel();
  });
});
