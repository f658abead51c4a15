import type { Folder, Input, PropertySettings, Schema } from '../data/api.ts';
import { capitalized, textOf } from '../ui/format.ts';

/** The value of an input: a text, or one text for each item of a list. */
export type Typed = string | string[];
export type Changes = Omit<Input<'updateFolder'>, 'folder' | 'dim'>;

export interface FieldSpec {
  /** The field's name in the API's errors: `title`, `properties.color`. */
  field: string;
  label: string;
  rule: PropertySettings;
}

const PROPERTY = 'properties.';
const CLEARABLE = ['slug', 'externalId'];

export function propertyField(key: string, rule: PropertySettings, isDeclared = false): FieldSpec {
  return { field: PROPERTY + key, label: rule.label ?? (isDeclared ? capitalized(key) : key), rule };
}

/** The properties that the type declares, then the undeclared ones in `values`. */
export function propertyFields(schema: Schema, type: string, values: Folder['properties'] = {}): FieldSpec[] {
  const declared = schema.nodeTypes[type]?.properties ?? {};
  return [
    ...Object.entries(declared).map(([key, rule]) => propertyField(key, rule, true)),
    ...Object.entries(values)
      .filter(([key]) => !Object.hasOwn(declared, key))
      .map(([key, value]) => propertyField(key, ruleFor(value))),
  ];
}

/** The non-null properties among these field values. */
export function propertiesAmong(values: ReadonlyMap<string, unknown>): Folder['properties'] {
  const entries = [...values].filter(([field, value]) => field.startsWith(PROPERTY) && value !== null);
  return Object.fromEntries(entries.map(([field, value]) => [field.slice(PROPERTY.length), value]));
}

function ruleFor(value: unknown): PropertySettings {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return { type: 'text', list: true };
  const type = typeof value;
  if (type === 'string') return { type: 'text' };
  return { type: type === 'number' || type === 'boolean' ? type : 'json' };
}

export function storedValue(folder: Folder, field: string): unknown {
  if (!field.startsWith(PROPERTY)) return folder[field as keyof Folder];
  const key = field.slice(PROPERTY.length);
  return Object.hasOwn(folder.properties, key) ? folder.properties[key] : null;
}

export function typedOf({ type, list }: PropertySettings, value: unknown): Typed {
  const textFor = (item: unknown): string => (type === 'json' ? JSON.stringify(item, null, 2) : textOf(item));
  if (value === null) return list ? [] : '';
  return list ? [value].flat().map(textFor) : textFor(value);
}

/** Converts the typed values to a request's input. An empty field clears its value. */
export function inputOf(
  specs: FieldSpec[],
  typed: ReadonlyMap<string, Typed>,
): { input: Changes; faults: Map<string, string> } {
  const fields: [string, unknown][] = [];
  const properties: [string, unknown][] = [];
  const faults = new Map<string, string>();
  for (const { field, rule } of specs) {
    const text = typed.get(field);
    if (text === undefined) continue;
    try {
      const items = [text].flat().filter((item) => item.trim() !== '');
      const values = items.map((item) => parsed(rule, item));
      const value = values.length === 0 ? null : rule.list ? values : values[0];
      if (field.startsWith(PROPERTY)) properties.push([field.slice(PROPERTY.length), value]);
      else fields.push([field, value ?? (CLEARABLE.includes(field) ? null : rule.list ? [] : '')]);
    } catch (error) {
      faults.set(field, (error as Error).message);
    }
  }
  return { input: { ...Object.fromEntries(fields), properties: Object.fromEntries(properties) }, faults };
}

function parsed({ type }: PropertySettings, text: string): unknown {
  if (type === 'boolean') return text === 'true';
  if (type === 'number') {
    if (Number.isFinite(Number(text))) return Number(text);
    throw new Error('Write a number, such as 12.5');
  }
  try {
    return type === 'json' ? JSON.parse(text) : text;
  } catch {
    throw new Error('Write JSON, such as {"key": "value"}');
  }
}

export function isEqual(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The request that gives these fields these values. */
export function changesOf(values: ReadonlyMap<string, unknown>): Changes {
  const entries = [...values];
  const properties = entries.filter(([field]) => field.startsWith(PROPERTY));
  return {
    ...Object.fromEntries(entries.filter(([field]) => !field.startsWith(PROPERTY))),
    properties: Object.fromEntries(properties.map(([field, value]) => [field.slice(PROPERTY.length), value])),
  };
}

/** The fields that a request changes. */
export function fieldsOf({ properties = {}, ...others }: Changes): string[] {
  return [...Object.keys(others), ...Object.keys(properties).map((key) => PROPERTY + key)];
}

/** The declared properties of all types that pass the test, each once. */
export function declaredFields(schema: Schema, test: (rule: PropertySettings) => boolean = () => true): FieldSpec[] {
  const specs = Object.keys(schema.nodeTypes).flatMap((type) => propertyFields(schema, type));
  return [...new Map(specs.filter(({ rule }) => test(rule)).map((spec) => [spec.field, spec])).values()];
}
