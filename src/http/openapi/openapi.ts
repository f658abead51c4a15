import { z } from 'zod';
import type { ErrorCode } from '../../common/errors.ts';
import { VERSION } from '../../common/manifest.ts';
import { PROBLEM_TYPE, Problem, STATUS_OF } from '../router/problem.ts';
import { has, type Media, type Route } from '../router/route.ts';
import { type ListedRoute, ROUTES } from '../routes.ts';
import { type JsonSchema, JsonSchemas } from './json-schemas.ts';
import { NAMED_REQUESTS, NAMED_RESPONSES } from './named-schemas.ts';
import { PARAMETER_EXAMPLES, PARAMETERS, RESPONSE_HEADERS } from './openapi-parts.ts';

const INTRODUCTION = `Folder trees in many languages and markets, kept searchable.

A folder is named by its id or its path, URL-encoded in a URL. \`dim\` picks the point, such as \`language:de\`.
A refusal is a problem document (RFC 9457) with a stable \`code\`.`;

const BINARY = { type: 'string', format: 'binary' };
const FORM = { type: 'object', properties: { file: { type: 'array', items: BINARY } } };

const SUCCESSES = { 200: 'OK', 201: 'Created', 202: 'The work goes on as a job', 204: 'Done' };

/** The OpenAPI 3.1 document of all routes. */
export function openApiDocument(sessionCookie: string, basePath = ''): object {
  const schemas = new JsonSchemas({ ...NAMED_RESPONSES, ...NAMED_REQUESTS });
  for (const answer of Object.values(NAMED_RESPONSES)) schemas.of(answer, 'output');
  const paths: Record<string, Record<string, object>> = {};
  for (const route of ROUTES) paths[route.path] = { ...paths[route.path], [route.method]: operationOf(route, schemas) };
  return {
    openapi: '3.1.0',
    info: { title: 'Foldex', version: VERSION, description: INTRODUCTION, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: basePath || '/' }],
    tags: [...new Set(ROUTES.map(({ section }) => section))].map((name) => ({ name })),
    security: [{ bearer: [] }, { session: [] }, {}],
    paths,
    components: {
      schemas: schemas.components,
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: 'An API token, or a JWT of the OpenID provider.' },
        session: { type: 'apiKey', in: 'cookie', name: sessionCookie, description: 'Writes also need Foldex-CSRF.' },
      },
    },
  };
}

function operationOf(route: ListedRoute, schemas: JsonSchemas): object {
  const { id, summary, audience, body, example } = route;
  const description = [route.description, audience === 'admin' && 'For the role `admin`.'].filter(Boolean).join(' ');
  const json = body && { 'application/json': { schema: schemas.of(body, 'input'), example } };
  const file = has(route, 'upload') && {
    'application/octet-stream': { schema: BINARY },
    ...(has(route, 'form') && { 'multipart/form-data': { schema: FORM } }),
  };
  return {
    operationId: id,
    tags: [route.section],
    summary,
    description: description || undefined,
    security: audience === 'anyone' && !route.refusals?.includes('unauthenticated') ? [] : undefined,
    parameters: parametersOf(route, schemas),
    requestBody: json || file ? { required: !body?.safeParse({}).success, content: json || file } : undefined,
    responses: { ...successesOf(route, schemas), ...refusalsOf(route, schemas) },
  };
}

function parametersOf(route: Route, schemas: JsonSchemas): object[] {
  const fieldsOf = (object: z.ZodType | undefined, place: 'path' | 'query'): object[] => {
    const { properties = {}, required = [] } = object ? schemas.of(object, 'input') : {};
    return Object.entries(properties as Record<string, JsonSchema>).map(([name, { description, ...schema }]) => ({
      name,
      in: place,
      required: required.includes(name),
      description,
      style: schema.type === 'object' ? 'deepObject' : undefined,
      explode: schema.type === 'object' ? true : undefined,
      schema,
      example: required.includes(name) ? PARAMETER_EXAMPLES[name] : undefined,
    }));
  };
  return [
    ...fieldsOf(route.params, 'path'),
    ...fieldsOf(route.query, 'query'),
    has(route, 'point') && PARAMETERS.dim,
    has(route, 'view') && PARAMETERS.view,
    has(route, 'write') && PARAMETERS.idempotencyKey,
    has(route, 'ifMatch') && PARAMETERS.ifMatch,
    isConditional(route) && PARAMETERS.ifNoneMatch,
    has(route, 'events') && PARAMETERS.lastEventId,
  ].filter((parameter) => parameter !== false);
}

function isConditional(route: Route): boolean {
  return has(route, 'cached') || (has(route, 'etag') && route.method === 'get');
}

function successesOf(route: Route, schemas: JsonSchemas): object {
  const contentOf = (answer: z.ZodType | Media): object =>
    answer instanceof z.ZodType
      ? { 'application/json': { schema: schemas.of(answer, 'output') } }
      : Object.fromEntries((answer as Media).media.map((type) => [type, {}]));
  const successes = Object.entries(route.answers).map(([status, answer]): [string, object] => [
    status,
    {
      description: SUCCESSES[Number(status) as keyof typeof SUCCESSES],
      headers: {
        ...(has(route, 'write') && RESPONSE_HEADERS.write),
        ...((has(route, 'etag') || has(route, 'cached')) && status !== '202' && RESPONSE_HEADERS.etag),
        ...(status === '202' && RESPONSE_HEADERS.job),
      },
      content: answer ? { ...contentOf(answer), ...(has(route, 'events') && { 'text/event-stream': {} }) } : undefined,
    },
  ]);
  if (has(route, 'bytes'))
    successes.push(['206', { ...successes[0]?.[1], description: 'The range that was asked for' }]);
  if (isConditional(route) || has(route, 'bytes')) successes.push(['304', { description: 'Nothing has changed' }]);
  return Object.fromEntries(successes);
}

function refusalsOf(route: Route, schemas: JsonSchemas): object {
  const codes = new Set<ErrorCode>(route.refusals);
  const add = (applies: unknown, ...more: ErrorCode[]): void => {
    if (applies) for (const code of more) codes.add(code);
  };
  add(route.audience !== 'anyone', 'invalid_request', 'limit_exceeded', 'unauthenticated', 'forbidden');
  add(route.audience !== 'anyone', 'rate_limited', 'overloaded', 'store_unavailable', 'provider_unavailable');
  add(route.params, route.path.includes('{folder}') ? 'folder_not_found' : 'not_found');
  add(has(route, 'point'), 'invalid_dimension');
  add(has(route, 'point') && codes.has('folder_not_found'), 'not_in_dimension');
  add(has(route, 'write'), 'idempotency_key_reused');
  add(has(route, 'ifMatch'), 'version_mismatch');
  add(route.body || has(route, 'upload'), 'too_large');
  const content = { [PROBLEM_TYPE]: { schema: schemas.of(Problem, 'output') } };
  const refusals = [...new Set([...codes].map((code) => STATUS_OF[code]))].map((status) => {
    const description = [...codes].flatMap((code) => (STATUS_OF[code] === status ? `\`${code}\`` : [])).join(', ');
    return [
      status,
      { description, headers: status === 429 || status === 503 ? RESPONSE_HEADERS.retry : undefined, content },
    ];
  });
  return Object.fromEntries(refusals);
}
