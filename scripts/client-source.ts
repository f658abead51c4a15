import { execFileSync } from 'node:child_process';
import { compile } from 'json-schema-to-typescript';
import { openApiDocument } from '../src/http/openapi/openapi.ts';

interface Schema {
  properties?: Record<string, object>;
  required?: string[];
}

type Content = Record<string, { schema?: Schema }>;

interface Operation {
  operationId: string;
  summary: string;
  parameters: { name: string; in: string; required?: boolean; description?: string; schema: object }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

interface Document {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: object };
}

const BANNER = '// Made from the OpenAPI document by "npm run generate". Do not edit.\n';
const FILE_TYPE = 'string | Blob | ArrayBuffer | Uint8Array | ReadableStream<Uint8Array>';

/** The client's generated files, by their paths. */
export async function clientSource(): Promise<Record<string, string>> {
  const { paths, components }: Document = JSON.parse(JSON.stringify(openApiDocument('foldex_session')));
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  const signatures = operations.map((operation) => [
    operation.operationId,
    { ...objectOf({ input: inputOf(operation), output: outputOf(operation) }), description: operation.summary },
  ]);
  const schema = { ...objectOf(Object.fromEntries(signatures)), $defs: components.schemas };
  const types = await compile(JSON.parse(JSON.stringify(schema), forCompiler), 'Operations', {
    additionalProperties: false,
    bannerComment: BANNER,
    unreachableDefinitions: true,
    maxItems: -1,
    format: false,
  });
  const endpoints = operations.map(
    (operation) => `${operation.operationId}: ${JSON.stringify(endpointOf(operation))},`,
  );
  return formatted({
    // The compiler notes on each definition that nothing refers to it but the root.
    'src/client/generated/types.ts': types
      .replace(/\{\n\[k: string\]: (\w+)\n\}/g, 'Record<string, $1>')
      .replace(/^( \*\s*\n)? \* This interface was referenced by .*\n.*\n/gm, '')
      .replace(/^\/\*\*\n \*\/\n/gm, '')
      .replace(/\/\*\*\n \* (.*)\n \*\//g, '/** $1 */'),
    'src/client/generated/endpoints.ts': `${BANNER}\nexport const ENDPOINTS = {\n${endpoints.join('\n')}\n} as const;\n`,
  });
}

/**
 * The compiler knows tuples only in their older form, makes a tuple of a list that may not be empty, and makes a second
 * type for a reference with a description.
 */
function forCompiler(key: string, value: { $ref?: string; prefixItems?: object[] } | null): unknown {
  if (key === 'minItems' || key === 'maxItems') return undefined;
  if (value?.$ref) return { $ref: value.$ref.replace('components/schemas', '$defs') };
  if (!value?.prefixItems) return value;
  return { type: 'array', items: value.prefixItems, minItems: value.prefixItems.length, additionalItems: false };
}

function objectOf(properties: Record<string, object>, required = Object.keys(properties)): object {
  return { type: 'object', properties, required };
}

function inputOf({ parameters, requestBody }: Operation): object {
  const inUrl = parameters.filter((parameter) => parameter.in !== 'header');
  const file = { properties: { file: { tsType: FILE_TYPE } }, required: ['file'] };
  const body: Schema = requestBody ? (requestBody.content['application/json']?.schema ?? file) : {};
  const fields = inUrl.map(({ name, schema, description }) => [name, { ...schema, description }]);
  const properties = { ...Object.fromEntries(fields), ...body.properties };
  if (Object.keys(properties).length === 0) return { tsType: 'Record<string, never>' };
  return objectOf(properties, [
    ...inUrl.filter(({ required }) => required).map(({ name }) => name),
    ...(body.required ?? []),
  ]);
}

function outputOf(operation: Operation): object {
  if (isRaw(operation)) return { tsType: 'Response' };
  // The client sends no forms, and the answer to one is the second of its operation's two.
  const takesForms = !!operation.requestBody?.content['multipart/form-data'];
  const answers = successesOf(operation)
    .map((content) => content?.['application/json']?.schema ?? { tsType: 'undefined' })
    .map((answer) => (takesForms ? (answer as { anyOf: object[] }).anyOf[0] : answer));
  const distinct = [...new Map(answers.map((answer) => [JSON.stringify(answer), answer])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : { ...distinct[0] };
}

function endpointOf(operation: Operation & { path: string; method: string }): object {
  const { path, method, parameters, requestBody } = operation;
  const query = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
  const isJson = requestBody && 'application/json' in requestBody.content;
  return {
    method: method.toUpperCase(),
    path,
    body: requestBody && (isJson ? 'json' : 'file'),
    query: isJson && query.length > 0 ? query : undefined,
    raw: isRaw(operation) || undefined,
    repeat: repeatOf(operation),
  };
}

/** Only reads take `view`, so a POST that does is a look-up. */
function repeatOf({ method, parameters }: Operation & { method: string }): string | undefined {
  const names = parameters.map(({ name }) => name);
  if (method === 'get' || names.includes('view')) return 'always';
  return names.includes('Idempotency-Key') ? 'keyed' : undefined;
}

function successesOf({ responses }: Operation): (Content | undefined)[] {
  return Object.entries(responses).flatMap(([status, { content }]) => (status.startsWith('2') ? [content] : []));
}

function isRaw(operation: Operation): boolean {
  return successesOf(operation).some((content) => content && !content['application/json']?.schema);
}

function formatted(files: Record<string, string>): Record<string, string> {
  const format = (path: string, input: string): string =>
    execFileSync('node_modules/.bin/biome', ['format', `--stdin-file-path=${path}`], { input, encoding: 'utf8' });
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, format(path, text)]));
}
