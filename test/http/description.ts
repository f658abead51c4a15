import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { expect } from 'vitest';
import { openApiDocument } from '../../src/http/openapi/openapi.ts';

/** The description, with no room for fields that it does not name, so that an undescribed one fails a test. */
const document = JSON.parse(JSON.stringify(openApiDocument('foldex_session')), (_, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);
const ajv = formats.default(new Ajv2020({ strict: false }), ['date-time']).addSchema(document, 'api');

const paths = Object.keys(document.paths).map((path) => ({
  path,
  pattern: new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`),
}));

function expectValid(pointer: string[], value: unknown) {
  const steps = pointer.map((step) => encodeURIComponent(step.replaceAll('/', '~1')));
  const validate = ajv.getSchema(`api#/${steps.join('/')}`);
  if (!validate) throw new Error(`The description has no ${pointer.join(' ')}.`);
  validate(value);
  expect(validate.errors ?? [], pointer.join(' ')).toEqual([]);
}

export function expectSchema(name: string, value: unknown) {
  expectValid(['components', 'schemas', name], value);
}

/** `fetch`, which fails the test when an answer's status, headers or body are not as the description says. */
export const describedFetch: typeof fetch = async (url, init) => {
  const response = await fetch(url, init);
  const method = (init?.method ?? 'GET').toLowerCase();
  const path =
    paths.find(({ path, pattern }) => pattern.test(new URL(String(url)).pathname) && document.paths[path][method])
      ?.path ?? '';
  const operation = document.paths[path]?.[method];
  if (!operation) return response;
  const status = String(response.status);
  const type = response.headers.get('content-type')?.split(';')[0] ?? '';
  const described = operation.responses[status];
  if (!described) expect.fail(`${method} ${path} answered ${status}, which is not described: ${await response.text()}`);
  for (const header of Object.keys(described.headers ?? {})) expect(response.headers.has(header), header).toBe(true);
  if (described.content?.['*/*']) return response;
  expect(Object.keys(described.content ?? { '': {} })).toContain(type);
  // With `fields`, an answer lacks what the description requires.
  if (described.content?.[type].schema && !/[?&]fields=|"fields":/.test(`${url} ${init?.body}`)) {
    expectValid(['paths', path, method, 'responses', status, 'content', type, 'schema'], await response.clone().json());
  }
  return response;
};
