import { request } from 'node:http';
import { expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { NEOS_CODES } from '../../src/neos/failures.ts';
import { startApi } from '../http/api.ts';
import { type Backend, forEachBackend, LANGUAGES } from '../support/backends.ts';
import { TestTree } from '../support/tree.ts';

const roles = {
  reader: { grants: [{ actions: ['read' as const], under: '/fruit' }] },
  anonymous: { grants: [{ actions: ['read' as const, 'write' as const], under: '/' }] },
};

async function givenService(backend: Backend, neos: SettingsInput['neos'] = { enabled: true }) {
  const settings = {
    ...LANGUAGES,
    neos,
    roles,
    access: { sessionCookie: 'Neos_Session' },
    nodeTypes: { 'My.Site:Album': {} },
  };
  const api = await startApi(backend.install(settings), { worker: false });
  const tree = await new TestTree(api.app).add('/Fruit/Bosc pear', '/Fruit/Apple', '/Secret');
  const bearer = async (role: string) => ({ authorization: `Bearer ${await api.token(role)}` });
  const admin = await bearer('admin');
  /** `call('add|/fruit|Kiwi?language=de')`. Not `fetch`, which keeps a browser's headers to itself. */
  const call = (line: string, headers: Record<string, string> = admin, method = 'GET') => {
    const [path = '', query = ''] = line.split('?');
    const url = `${api.url}/neos/folder/${path.split('|').map(encodeURIComponent).join('/')}?${query}`;
    return new Promise<{ status?: number; cache?: string; body: Record<string, never> }>((resolve, reject) => {
      request(url, { headers, method }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({
          status: response.statusCode,
          cache: response.headers['cache-control'],
          body: text && JSON.parse(text),
        });
      })
        .on('error', reject)
        .end();
    });
  };
  return { api, tree, call, bearer, admin };
}

forEachBackend((backend) => {
  it('answers each route as Neos.Folder does', async () => {
    const { tree, call } = await givenService(backend);
    const apple = (await tree.get('/fruit/apple')).id;
    for (const [line, ok] of [
      ['add|/Fruit|Kiwi / gold|My.Site:Album', 'folder added'],
      ['add|/|ab', 'folder added'],
      ['add|/|a', 'folder added'],
      ['move|/a|/ab', '/ab/a'],
      ['adopt|/fruit|true?language=de', 'folder(s) adopted'],
      ['title|/Fruit|Früchte?language=de', 'folder title set to "Früchte"'],
      ['title|/Fruit/Bosc pear?language=de', 'folder title set to "bosc-pear"'],
      [`property|${apple}|{"gone":1}?language=de`, 'properties set'],
      [`property|${apple}?language=de`, 'properties cleared'],
      [`property|${apple}|{"color":"rot","title":"ignored"}?language=de`, 'properties set'],
      ['associate|/fruit/bosc-pear|/fruit?language=de', 'association set'],
      ['associate|/fruit/apple|/fruit?language=de', 'association set'],
      ['associate|/fruit/bosc-pear|/fruit|true?language=de', 'association cleared'],
      ['remove|/fruit/kiwi-gold?language=de', 'folder(s) removed'],
      ['remove|/ab|true', 'folder(s) removed'],
    ] as const) {
      expect(await call(line), line).toEqual({ status: 200, cache: 'no-store', body: { ok } });
    }
    const variant = (properties: object) => [
      {
        identifier: expect.any(String),
        dimensions: { language: ['de'] },
        properties: { associations: [], ...properties },
      },
    ];
    const node = { nodeType: 'Neos.Folder:Folder', children: [] };
    expect((await call('get|/fruit?language=de')).body).toEqual({
      ...node,
      path: '/fruit',
      name: 'fruit',
      variants: variant({ title: 'Früchte', titlePath: '/Früchte', associations: [apple] }),
      children: [
        {
          ...node,
          path: '/fruit/apple',
          name: 'apple',
          variants: variant({ title: 'Apple', titlePath: '/Früchte/Apple', color: 'rot' }),
        },
        {
          ...node,
          path: '/fruit/bosc-pear',
          name: 'bosc-pear',
          variants: variant({ title: 'bosc-pear', titlePath: '/Früchte/bosc-pear' }),
        },
      ],
    });
    expect(await tree.get('/fruit/kiwi-gold')).toMatchObject({ title: 'Kiwi / gold', type: 'My.Site:Album' });
    expect(await tree.titles(null)).toEqual(['Fruit', 'Secret']);
  });

  it('has each of its error codes', async () => {
    const { tree, call, bearer } = await givenService(backend, { enabled: true, adoptOnEmpty: false });
    await tree.at('de').update('/secret', { title: 'Geheim' });
    const seq = await tree.seq();
    const failures: [number, string, Record<string, string>?][] = [
      [1676315236, 'get|/fruit?language=xx'],
      [1676315236, 'title|/fruit|x?all'],
      [1676315508, 'title|/fruit|x?language='],
      [1676315820, 'adopt|/fruit/apple?language=de'],
      [1676315838, 'get|/fruit?language=de'],
      [1676315840, 'get|/fruit', {}],
      [1676388552, 'get|fruit'],
      [1676547040, 'add|/fruit|Kiwi|Nope'],
      [1676547042, 'add|/fruit|Apple'],
      [1676547044, 'add|/gone|Kiwi'],
      [1676631409, 'get|/gone'],
      [1676631409, 'get|/secret', await bearer('reader')],
      [1676996654, 'adopt|/secret?language=de'],
      [1676996656, 'remove|/fruit'],
      [1677233927, 'move|/fruit|/fruit/apple'],
      [1677233930, 'move|/fruit/apple|/fruit'],
      [1677237583, 'title|/fruit/apple|Bosc pear'],
      [1677263000, 'property|/fruit|{'],
      [1677264338, 'property|/fruit|5'],
      [1680977700, 'title|/fruit|Mine', await bearer('reader')],
    ];
    for (const [code, line, headers] of failures) {
      expect(await call(line, headers), line).toMatchObject({
        status: code === 1676315840 ? 401 : 400,
        body: { error: [code, expect.any(String)] },
      });
    }
    expect(new Set(failures.map(([code]) => code))).toEqual(new Set(Object.values(NEOS_CODES)));
    expect(await tree.seq()).toBe(seq);
  });

  it('sorts by each mode', async () => {
    const { tree, call } = await givenService(backend);
    await tree.add(...['b', '10', 'a10', '9', 'a9'].map((title) => `/Secret/${title}`));
    const names = async (mode: string) =>
      ((await call(`get|/secret|SORT_${mode}`)).body.children as { name: string }[]).map(({ name }) => name).join(' ');
    expect(await Promise.all(['NATURAL', 'STRING', 'REGULAR', 'NUMERIC', 'LOCALE_STRING'].map(names))).toEqual([
      '9 10 a9 a10 b',
      '10 9 a10 a9 b',
      '9 10 a10 a9 b',
      'b a10 a9 9 10',
      '10 9 a10 a9 b',
    ]);
  });

  it('takes none and all, and its settings for the type and the keys', async () => {
    const keys = { titlePropertyKey: 'label', titlePathPropertyKey: 'trail', associationsPropertyKey: 'links' };
    const { call } = await givenService(backend, { enabled: true, nodeType: 'My.Site:Album', ...keys });
    await call('add|/|Neutral?none');
    await call('add|/neutral|Everywhere?all');
    expect((await call('get|/neutral?none')).body).toMatchObject({
      nodeType: 'My.Site:Album',
      variants: [{ dimensions: [], properties: { label: 'Neutral', trail: '/Neutral', links: [] } }],
      children: [],
    });
    const variants = ['en', 'de', 'de_CH'].map((language) => ({ dimensions: { language: [language] } }));
    expect((await call('get|/neutral?all')).body).toMatchObject({ children: [{ variants }] });
  });

  it('adopts on a read, for a caller who may adopt', async () => {
    const { tree, call, bearer } = await givenService(backend);
    expect((await call('get|/fruit/apple?language=de', await bearer('reader'))).body).toMatchObject({
      error: [1676315838, expect.any(String)],
    });
    expect(await tree.at('de').titlePaths()).toEqual([]);
    expect((await call('get|/fruit/apple?language=de')).status).toBe(200);
    expect(await tree.at('de').titlePaths()).toEqual(['/Fruit', '/Fruit/Apple']);
  });

  it("takes a session and its point, and refuses what is not the user's own doing", async () => {
    const { api, tree, call, admin } = await givenService(backend);
    const signedIn = await fetch(`${api.url}/v1/session`, {
      method: 'POST',
      headers: { ...admin, 'content-type': 'application/json' },
      body: JSON.stringify({ dim: 'language:de' }),
    });
    const cookie = signedIn.headers.getSetCookie()[0]?.split(';')[0] ?? '';
    expect(cookie).toMatch(/^Neos_Session=/);
    for (const header of [
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
      { origin: 'null' },
      { referer: 'https://other.example/' },
      { 'sec-purpose': 'prefetch' },
    ]) {
      expect((await call('add|/|Forged', { cookie, ...header })).body).toMatchObject({
        error: [1680977700, expect.any(String)],
      });
    }
    expect((await call('add|/|Forged', { cookie }, 'HEAD')).status).toBe(400);
    expect((await call('add|/|Eigen', { cookie, 'sec-fetch-site': 'same-origin' })).status).toBe(200);
    expect(await tree.at('de').titles(null)).toEqual(['Eigen']);
  });

  it('is off unless enabled, and closed on an open service', async () => {
    expect((await (await givenService(backend, {})).call('get|/fruit')).status).toBe(404);
    const open = await startApi(backend.install({ neos: { enabled: true } }), { worker: false });
    expect((await fetch(`${open.url}/neos/folder/add/%2F/x`)).status).toBe(401);
  });
});
