import supertest from 'supertest';
import { expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { startApi } from './api.ts';

onBackend('embedded', (backend) => {
  it('refuses what comes through a proxy until the service is closed', async () => {
    const api = await startApi(backend.install({ http: { trustedProxies: ['loopback'] } }), { worker: false });
    for (const header of ['x-forwarded-for', 'forwarded', 'x-real-ip', 'x-forwarded-proto', 'via']) {
      const { status, text } = await api.send('POST /v1/tokens', {
        headers: { [header]: '192.0.2.1' },
        body: { roles: ['admin'] },
      });
      expect([status, text], header).toEqual([403, expect.stringContaining('foldex token create')]);
    }
    const token = await api.token('admin');
    expect((await api.send('GET /v1/folders', { token, headers: { 'x-real-ip': '192.0.2.1' } })).status).toBe(200);
  });

  it('links below http.basePath, whether or not the proxy removes it', async () => {
    const api = await startApi(backend.install({ http: { basePath: '/tools/foldex/' } }), { worker: false });
    const http = supertest(api.url);
    for (const base of ['', '/tools/foldex']) {
      await http
        .post(`${base}/v1/folders`)
        .send({ title: `At ${base}` })
        .expect('Location', /^\/tools\/foldex\/v1\/folders\//);
      await http.get(`${base}/docs`).expect(/src="\/tools\/foldex\/docs\/viewer.js"/);
      expect((await http.get(`${base}/openapi.json`)).body.servers).toEqual([{ url: '/tools/foldex' }]);
    }
    await http.get('/tools/foldex?q=a').expect(308).expect('Location', '/tools/foldex/?q=a');
    await http
      .post('/v1/session')
      .send({ token: await api.token('admin') })
      .expect('Set-Cookie', /Path=\/tools\/foldex;/);
  });
});
