import type { z } from 'zod';
import { fieldsError } from '../../common/parse.ts';

type Values = Record<string, unknown>;
type Convert = (values: string[], field: string) => unknown;

/**
 * Makes the function that turns a query string into the values that `schema` checks. A number, flag or list is read
 * as such only where the schema expects one, so `q=5` stays text. `a[b][c]=x` nests.
 */
export function queryReader(schema: z.ZodObject | undefined): (url: string) => Values {
  const converters = new Map(Object.entries(schema?.shape ?? {}).map(([key, field]) => [key, converterFor(field)]));
  return (url) => {
    const query: Values = Object.create(null);
    const start = url.indexOf('?');
    if (start < 0) return query;
    const given = new Map<string, string[]>();
    for (const [key, value] of new URLSearchParams(url.slice(start))) {
      if (!given.get(key)?.push(value)) given.set(key, [value]);
    }
    for (const [key, values] of given) {
      const nested = /^(\w+)\[(.+?)\](?:\[(\w+)\])?$/s.exec(key);
      if (nested) nest(query, nested.slice(1).filter(Boolean), oneOrAll(values), key);
      else nest(query, [key], (converters.get(key) ?? single)(values, key), key);
    }
    return query;
  };
}

function nest(parent: Values, [key = '', ...rest]: string[], value: unknown, field: string): void {
  const held = parent[key];
  if (held !== undefined && (rest.length === 0 || Object.getPrototypeOf(held) !== null)) {
    throw fieldsError('invalid_request', [
      { field, message: 'cannot be combined with another parameter of this name' },
    ]);
  }
  parent[key] = rest.length === 0 ? value : (held ?? Object.create(null));
  if (rest.length > 0) nest(parent[key] as Values, rest, value, field);
}

function oneOrAll(values: string[]): unknown {
  return values.length > 1 ? values : values[0];
}

function single(values: string[], field: string): string {
  if (values.length > 1) throw fieldsError('invalid_request', [{ field, message: 'give it only once' }]);
  return values[0] ?? '';
}

function converterFor(field: z.core.$ZodType): Convert {
  const types = typesOf(field);
  if (types.includes('array')) {
    return types.includes('string') ? oneOrAll : (values) => values;
  }
  return (values, name) => {
    const text = single(values, name);
    if (types.includes('number') && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) return Number(text);
    // A bare `?recursive` means true.
    if (types.includes('boolean') && /^(true|false|1|0|)$/i.test(text)) return !/^(false|0)$/i.test(text);
    return text;
  };
}

function typesOf(field: z.core.$ZodType): string[] {
  const { def } = (field as z.core.$ZodTypes)._zod;
  if (def.type === 'union') return def.options.flatMap(typesOf);
  if (def.type === 'pipe') return typesOf(def.in);
  return 'innerType' in def ? typesOf(def.innerType) : [def.type];
}
