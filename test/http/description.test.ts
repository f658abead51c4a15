import { readdirSync, readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, it } from 'vitest';
import { clientSource } from '../../scripts/client-source.ts';
import { STATUS_OF } from '../../src/http/router/problem.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { onBackend } from '../support/backends.ts';
import { startApi } from './api.ts';

onBackend('embedded', (backend) => {
  it('serves a valid OpenAPI 3.1 document, and a viewer that names no other host', async () => {
    const api = await startApi(backend.install(), { worker: false });
    const validator = new Validator();
    expect(await validator.validate((await api.send('GET /openapi.json')).body)).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    expect((await api.send('GET /docs')).text).not.toContain('//');
  });
});

it.for(ROUTES.filter(({ body }) => body))('gives $id an example that its schema takes', ({ body, example }) => {
  expect(example).toBeDefined();
  expect(body?.safeParse(example).error).toBeUndefined();
});

it('has a current client; "npm run generate" renews it', async () => {
  for (const [path, text] of Object.entries(await clientSource())) expect(readFileSync(path, 'utf8')).toBe(text);
});

it('keeps the client to its own files, so that it runs in a browser', () => {
  const files = readdirSync('src/client', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const source = files.map((name) => readFileSync(`src/client/${name}`, 'utf8')).join('\n');
  expect(new Set(source.match(/(?<=from ')[^/']+/g))).toEqual(new Set(['.']));
});

it('lists every route and error code in the manual', () => {
  const manual = readFileSync('docs/api.md', 'utf8');
  const names = [...ROUTES.map(({ id }) => id), ...Object.keys(STATUS_OF)];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
