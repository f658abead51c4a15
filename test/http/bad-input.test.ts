import { beforeAll, expect, it } from 'vitest';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { type Api, type Options, startApi } from './api.ts';

const CASES: [line: string, options: Options, code: string, detail: string][] = [
  ['POST /v1/folders', {}, 'invalid_request', 'title'],
  ['POST /v1/folders', { body: '{"title":' }, 'invalid_request', 'not a JSON object'],
  ['POST /v1/folders', { body: [] }, 'invalid_request', 'expected object'],
  ['POST /v1/folders', { body: Buffer.from('{"title":"Äpfel"}', 'latin1') }, 'invalid_request', 'not UTF-8'],
  ['POST /v1/folders', { body: '{}', headers: { 'content-encoding': 'gzip' } }, 'invalid_request', 'cannot be read'],
  ['POST /v1/folders', { body: { title: 'A', parnet: '/' } }, 'invalid_request', 'parnet: unknown key'],
  ['POST /v1/folders', { body: { title: { $ne: '' } } }, 'invalid_request', 'title'],
  [
    'POST /v1/folders',
    { body: { title: 'A' }, headers: { 'idempotency-key': '' } },
    'invalid_request',
    'Idempotency-Key',
  ],
  ['GET /v1/folders/%E0%A4%A', {}, 'invalid_request', 'broken escape'],
  ['GET /v1/folders/%00', {}, 'invalid_request', 'NUL'],
  ['GET /v1/folders/fruit/apples', {}, 'not_found', '%2F'],
  ['GET /v1/folders?limit=ten', {}, 'invalid_request', 'limit'],
  ['GET /v1/folders?limit=1&limit=2', {}, 'invalid_request', 'only once'],
  ['GET /v1/folders?cursor=nonsense', {}, 'invalid_request', 'cursor'],
  ['GET /v1/folders?dim=language:xx', {}, 'invalid_dimension', 'en, de, de_CH'],
  ['GET /v1/folders?dim[language]=de', {}, 'invalid_dimension', 'language:de'],
  ['GET /v1/folders?__proto__[limit]=1', {}, 'invalid_request', '__proto__'],
  ['DELETE /v1/folders/%2Fa?recursve=true', {}, 'invalid_request', 'recursve: unknown key'],
  ['DELETE /v1/folders/%2Fa?recursive=perhaps', {}, 'invalid_request', 'recursive'],
  ['GET /v1/lookup', {}, 'invalid_request', 'one of path, titlePath and externalId'],
  ['GET /v1/lookup?externalId[$ne]=1', {}, 'invalid_request', 'externalId'],
  ['GET /v1/search?filter[a]=1&filter[a][gte]=2', {}, 'invalid_request', 'cannot be combined'],
  ['GET /v1/search?filter[a][near]=2', {}, 'invalid_request', 'filter'],
  [
    'GET /v1/changes',
    { headers: { accept: 'text/event-stream', 'last-event-id': 'x' } },
    'invalid_request',
    'Last-Event-ID',
  ],
  ['PUT /v1/folders', {}, 'method_not_allowed', 'GET, HEAD, POST'],
];

forEachBackend((backend) => {
  let api: Api;
  beforeAll(async () => {
    api = await startApi(backend.install(LANGUAGES), { worker: false });
  });

  it.for(CASES)('refuses %s %j with %s', async ([line, options, code, detail]) => {
    const { body, status, headers } = await api.send(line, options);
    expect(body).toMatchObject({ code, status, detail: expect.stringContaining(detail) });
    expect(headers.get('content-type')).toBe('application/problem+json');
    expect((await api.client.listRoots()).items).toEqual([]);
  });

  it('names each faulty field', async () => {
    const { body } = await api.send('POST /v1/folders', { body: { title: ' ', name: 'A B' } });
    expect(body.errors).toMatchObject([{ field: 'title' }, { field: 'name' }]);
  });
});
