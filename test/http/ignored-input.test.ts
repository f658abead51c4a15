import { expect, it } from 'vitest';
import { has } from '../../src/http/router/route.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { onBackend } from '../support/backends.ts';
import { startApi } from './api.ts';

onBackend('embedded', (backend) => {
  const start = () => startApi(backend.install(), { worker: false });

  it('refuses an unknown key in the body of every write', async () => {
    const api = await start();
    for (const route of ROUTES.filter((route) => route.method !== 'get' && !has(route, 'upload'))) {
      const line = `${route.method.toUpperCase()} ${route.path.replace(/\{\w+\}/g, 'x')}`;
      const { body } = await api.send(line, { body: { ...route.example, unheardOf: 1 } });
      expect(body?.errors, line).toMatchObject([{ field: 'unheardOf' }]);
    }
  });

  it('tells two uploads of equal length under one Idempotency-Key apart', async () => {
    const api = await start();
    const upload = (body: string) => api.send('POST /v1/imports', { body, headers: { 'idempotency-key': 'k' } });
    const first = await upload('Apples\n');
    expect(await upload('Apples\n')).toMatchObject({ status: 202, body: { id: first.body.id } });
    expect(await upload('Lemons\n')).toMatchObject({ status: 422, code: 'idempotency_key_reused' });
  });

  it('points to lookup when a title path is given for a path', async () => {
    const api = await start();
    for (const path of ['%2FFruit%2FApples', 'Fruit/Apples', '%2Ffruit']) {
      const { status, text } = await api.send(`GET /v1/folders/${path}`);
      expect([status, text.includes('/v1/lookup?titlePath=')], path).toEqual([404, path !== '%2Ffruit']);
    }
    expect((await api.send('POST /v1/folders', { body: { title: 'A', parent: '/Fruit' } })).text).toContain('lookup');
  });
});
