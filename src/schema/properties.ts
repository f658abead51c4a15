import { requireWithin } from '../common/limits.ts';
import { type FieldError, fieldsError } from '../common/parse.ts';
import type { Point } from '../dimensions/space.ts';
import { cleanText } from '../text/title-path.ts';
import { ownVariant, propertiesOf } from '../tree/model/lineage.ts';
import { type Folder, type Json, type Properties, propertyOf, type Variant } from '../tree/model/model.ts';
import type { NodeType } from './node-types.ts';
import { keyFault, valueFault } from './property-values.ts';

type Content = Pick<Folder, 'variants' | 'shared'>;

/** Checks values that are being set, and returns them as they are stored. `null` clears a key, and is kept. */
export function checkedValues(type: NodeType, values: Properties): Properties {
  const errors: FieldError[] = [];
  const checked = { ...values };
  for (const key of Object.keys(values)) {
    const rule = type.properties.get(key);
    const given = values[key] as Json;
    const value = rule?.type === 'json' ? given : cleanValue(given);
    if (isNest(value)) requireWithin('jsonNesting', nestingOf(value), `The nesting of the property ${key}`);
    if (rule?.type === 'keyword') {
      for (const item of Array.isArray(value) ? value : [value])
        requireWithin('keyBytes', Buffer.byteLength(String(item)), `The size of ${key} in bytes`);
    }
    const message =
      keyFault(key) ?? jsonFault(value) ?? (value === null ? undefined : storedFault(type, key, value, true));
    if (message) errors.push({ field: `properties.${key}`, message });
    else checked[key] = value;
  }
  if (errors.length > 0) throw fieldsError('invalid_property', errors);
  return checked;
}

/** The keys that a type declares, for a message. */
export function listedKeys(type: NodeType): string {
  return [...type.properties.keys()].join(', ') || 'none';
}

/** `changes` on top of `properties`; `null` clears a key. */
export function merged(properties: Properties, changes: Properties): Properties {
  return picked({ ...properties, ...changes }, (value) => value !== null);
}

/** The properties that pass `keep`. When all do, that is the same object. */
export function picked(properties: Properties, keep: (value: Json, key: string) => boolean): Properties {
  const keys = Object.keys(properties);
  const kept = keys.filter((key) => keep(properties[key] as Json, key));
  if (kept.length === keys.length) return properties;
  return kept.length === 0 ? {} : Object.fromEntries(kept.map((key) => [key, properties[key] as Json]));
}

/** The values that a read at `point` gets from `variant`, the folder, and for properties with fallback the chain. */
export function propertiesAt(type: NodeType, folder: Folder, variant: Variant, point: Point): Properties {
  if (type.fallbackKeys.length === 0) return propertiesOf(folder, variant);
  const chain = point.chain.map((key) => ownVariant(folder, key)?.properties ?? {});
  const inherited = type.fallbackKeys.flatMap((key): [string, Json][] => {
    const value = chain.map((properties) => propertyOf(properties, key)).find((found) => found !== undefined);
    return value === undefined ? [] : [[key, value]];
  });
  return { ...Object.fromEntries(inherited), ...propertiesOf(folder, variant) };
}

/** A variant as a new one starts from it: without the values that it will read along its chain. */
export function withoutFallbacks(type: NodeType, variant: Variant): Variant {
  if (type.fallbackKeys.length === 0) return variant;
  const cleared = Object.fromEntries(type.fallbackKeys.map((key) => [key, null]));
  return { ...variant, properties: merged(variant.properties, cleared) };
}

/** Separates what belongs to the folder from what belongs to a variant. */
export function splitShared(type: NodeType, values: Properties): { shared: Properties; own: Properties } {
  const pick = (isShared: boolean): Properties =>
    picked(values, (_, key) => !!type.properties.get(key)?.shared === isShared);
  return { shared: pick(true), own: pick(false) };
}

export function missingValues(type: NodeType, properties: Properties): FieldError[] {
  return type.requiredKeys
    .filter((key) => (propertyOf(properties, key) ?? '') === '')
    .map((key) => ({ field: `properties.${key}`, message: `the type ${type.name} requires it` }));
}

export function requireComplete(type: NodeType, properties: Properties): void {
  const errors = missingValues(type, properties);
  if (errors.length > 0) throw fieldsError('invalid_property', errors);
}

/** All that is wrong with a folder's stored values under `type`. */
export function contentFaults(type: NodeType, { variants, shared }: Content): FieldError[] {
  const faultsIn = (values: Properties, areShared: boolean): FieldError[] =>
    Object.entries(values).flatMap(([key, value]) => {
      const isMisplaced = !!type.properties.get(key)?.shared !== areShared;
      const misplaced = areShared ? 'it is stored as shared' : 'it is stored for each variant, not as shared';
      const message = storedFault(type, key, value, false) ?? (isMisplaced && misplaced);
      return message ? [{ field: `properties.${key}`, message }] : [];
    });
  return [
    ...faultsIn(shared, true),
    ...variants.flatMap(({ properties }) => [
      ...faultsIn(properties, false),
      ...missingValues(type, { ...properties, ...shared }),
    ]),
  ];
}

/** A folder's values as another type holds them: with its defaults, and shared where it says so. */
export function convertedTo(type: NodeType, { variants, shared }: Content): Content {
  const parts = variants.map((variant) => splitShared(type, { ...variant.properties, ...shared }));
  const common: Properties = Object.assign({}, ...parts.map((part) => part.shared));
  const differing = Object.entries(common).filter(([key, value]) =>
    parts.some((part) => JSON.stringify(propertyOf(part.shared, key) ?? value) !== JSON.stringify(value)),
  );
  if (differing.length > 0) {
    const message = `the type ${type.name} shares it, but the variants have different values`;
    throw fieldsError(
      'invalid_property',
      differing.map(([key]) => ({ field: `properties.${key}`, message })),
    );
  }
  const defaults = splitShared(type, type.defaults);
  return {
    shared: { ...defaults.shared, ...common },
    variants: variants.map((variant, index) => ({ ...variant, properties: { ...defaults.own, ...parts[index]?.own } })),
  };
}

export function takesValue(type: NodeType, key: string, value: Json): boolean {
  return storedFault(type, key, value, false) === undefined;
}

function storedFault(type: NodeType, key: string, value: Json, whenSet: boolean): string | undefined {
  const rule = type.properties.get(key);
  if (rule) return valueFault(rule, value, whenSet);
  return type.open ? undefined : `the type ${type.name} has no such property (it has: ${listedKeys(type)})`;
}

/** What would not come back as it went in: `1e999` from a body, or a `Date` from a program. */
function jsonFault(value: unknown): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (typeof value === 'number') return 'the number is too large';
  const isPlain =
    Array.isArray(value) ||
    (typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value)));
  return isPlain
    ? Object.values(value as object)
        .map(jsonFault)
        .find(Boolean)
    : 'expected a JSON value';
}

function cleanValue(value: Json): Json {
  const clean = (item: Json): Json => (typeof item === 'string' ? cleanText(item.toWellFormed()) : item);
  return Array.isArray(value) ? value.map(clean) : clean(value);
}

function isNest(value: Json): value is Json[] | Record<string, Json> {
  return typeof value === 'object' && value !== null;
}

/** Level by level, since a recursion could overflow on the very input that it is to refuse. */
function nestingOf(value: Json): number {
  let depth = 0;
  for (let level = [value].filter(isNest); level.length > 0; depth++) {
    level = level.flatMap((nest) => Object.values(nest).filter(isNest));
  }
  return depth;
}
