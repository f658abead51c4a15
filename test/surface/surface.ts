import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { z } from 'zod';
import { createProgram } from '../../src/cli/program.ts';
import * as client from '../../src/client/index.ts';
import { ERROR_CODES } from '../../src/common/errors.ts';
import { Settings } from '../../src/config/settings-file.ts';
import { NEOS_ROUTES } from '../../src/http/neos-routes.ts';
import { openApiDocument } from '../../src/http/openapi/openapi.ts';
import * as library from '../../src/index.ts';

// biome-ignore lint/suspicious/noExplicitAny: a JSON Schema is walked here, whatever its shape.
type Json = any;

const document: Json = JSON.parse(JSON.stringify(openApiDocument('foldex_session')));

/** A line for each field and each allowed value. In an input, a field that may be left out also gets an `optional` line. */
function fieldsOf(schema: Json, at: string, isInput: boolean): string[] {
  if (typeof schema !== 'object') return [];
  const inner = (part: Json, path = at) => fieldsOf(part, path, isInput);
  if (schema.$ref?.startsWith('#/components/')) {
    const name = schema.$ref.split('/').at(-1);
    return isInput ? inner(document.components.schemas[name]) : [`${at} is ${name}`];
  }
  const properties = Object.entries<Json>(schema.properties ?? {});
  const operation = schema.properties?.op?.const;
  return [
    ...[...(schema.enum ?? []), ...('const' in schema ? [schema.const] : [])].map((value) => `${at} = ${value}`),
    ...[...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.allOf ?? [])].flatMap((part) => inner(part)),
    ...inner(schema.items, `${at}[]`),
    ...inner(schema.additionalProperties, `${at}.*`),
    ...properties.flatMap(([key, field]) => {
      const path = `${at}${operation ? `(${operation})` : ''}.${key}`;
      return [...presence(path, isInput && !schema.required?.includes(key)), ...inner(field, path)];
    }),
  ];
}

function presence(line: string, isOptional: boolean) {
  return isOptional ? [line, `${line} optional`] : [line];
}

function routes() {
  const operations = Object.entries<Json>(document.paths).flatMap(([path, methods]) =>
    Object.entries<Json>(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  return operations.flatMap(({ path, method, operationId: id, parameters, requestBody, responses }) => [
    `route ${id} ${method.toUpperCase()} ${path}`,
    ...parameters.flatMap(({ name, in: place, required, schema }: Json) => [
      ...presence(`route ${id} ${place}.${name}`, !required),
      ...fieldsOf(schema, `route ${id} ${place}.${name}`, true),
    ]),
    ...fieldsOf(requestBody?.content['application/json']?.schema, `route ${id} body`, true),
    ...Object.entries<Json>(responses)
      .filter(([status]) => Number(status) < 400)
      .flatMap(([status, { headers = {}, content = {} }]) => [
        `route ${id} ${status}`,
        ...[...Object.keys(headers), ...Object.keys(content)].map((name) => `route ${id} ${status} ${name}`),
        ...fieldsOf(content['application/json']?.schema, `route ${id} ${status} body`, false),
      ]),
  ]);
}

function commands(command: Command, at = 'command'): string[] {
  const name = `${at} ${command.name()}`;
  return [
    name,
    ...command.registeredArguments.flatMap(({ required, variadic }, index) => [
      ...presence(`${name} argument ${index + 1}`, !required),
      ...(variadic ? [`${name} argument ${index + 1} repeats`] : []),
    ]),
    ...command.options.flatMap(({ long, required, mandatory, argChoices = [] }) => [
      ...presence(`${name} ${long}${required ? ' VALUE' : ''}`, !mandatory),
      ...argChoices.map((choice) => `${name} ${long} = ${choice}`),
    ]),
    ...command.commands.flatMap((inner) => commands(inner, name)),
  ];
}

/** Types leave no trace at run time, so their names are read from the source. */
function exportedNames(...files: string[]) {
  const source = files.map((file) => readFileSync(file, 'utf8')).join('\n');
  const listed = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list = '']) => list.split(','));
  const declared = [...source.matchAll(/^export (?:type|interface) (\w+)/gm)].map(([, name = '']) => name);
  return [...listed, ...declared].flatMap((entry) => /\w+$/.exec(entry.trim()) ?? []);
}

/** All that a program may rely on, a line for each part. `foldex` is an open library. */
export function surfaceOf(foldex: library.Foldex): string[] {
  const clientTypes = exportedNames('src/client/index.ts', 'src/client/generated/types.ts');
  const lines = [
    ...routes(),
    ...Object.keys(NEOS_ROUTES).map((path) => `neos ${path}`),
    ...Object.entries(document.components.schemas).flatMap(([name, schema]) => fieldsOf(schema, `type ${name}`, false)),
    ...ERROR_CODES.map((code) => `error ${code}`),
    ...commands(createProgram()),
    ...fieldsOf(z.toJSONSchema(Settings, { io: 'input', unrepresentable: 'any' }), 'settings', true),
    ...[...Object.keys(library), ...exportedNames('src/index.ts')].map((name) => `library export ${name}`),
    ...Object.keys(foldex).map((name) => `library method ${name}`),
    ...[...Object.keys(client), ...clientTypes].map((name) => `client export ${name}`),
    ...Object.keys(client.createClient()).map((name) => `client method ${name}`),
    ...Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports).map((path) => `package export ${path}`),
  ];
  return [...new Set(lines)].sort();
}
