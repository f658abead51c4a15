import { requireWithin } from '../common/limits.ts';
import { type FieldError, fieldsError } from '../common/parse.ts';
import type { Dimension, DimensionSettings, DimensionValue } from './settings.ts';

/** A value for each dimension, in the order of their declaration. */
export type Dim = Readonly<Record<string, string>>;

/** Every combination of values that no constraint rules out. */
export function possibleDims(dimensions: DimensionSettings): Dim[] {
  let dims: Dim[] = [{}];
  for (const [name, { values }] of Object.entries(dimensions)) {
    dims = extend(dims, name, Object.keys(values)).filter((dim) => !isExcluded(dimensions, dim));
    requireWithin('points', dims.length, 'The number of points');
  }
  return dims;
}

/** `dim` and all that it falls back to. The dimension declared first is given up last. */
export function fallbacksOf(dimensions: DimensionSettings, dim: Dim): Dim[] {
  let dims: Dim[] = [{}];
  for (const [name, dimension] of Object.entries(dimensions))
    dims = extend(dims, name, valueChain(dimension, dim[name]));
  return dims;
}

/** The settings of each of a point's values. */
export function valuesAt(dimensions: DimensionSettings, dim: Dim): DimensionValue[] {
  return Object.entries(dim).map(([name, value]) => dimensions[name]?.values[value] ?? {});
}

export function localeOf(dimensions: DimensionSettings, dim: Dim): string {
  const stated = valuesAt(dimensions, dim).find((value) => value.locale)?.locale;
  return canonicalLocale(stated ?? dim.language) ?? 'und';
}

export function checkDimensions(dimensions: DimensionSettings): void {
  const errors: FieldError[] = [];
  const isValue = (name: string, value: string): boolean => Object.hasOwn(dimensions[name]?.values ?? {}, value);
  for (const [name, dimension] of Object.entries(dimensions)) {
    const fault = (field: string, message: string): void => {
      errors.push({ field: `dimensions.${name}.${field}`, message });
    };
    if (!isValue(name, dimension.default)) fault('default', `${dimension.default} is not among the values`);
    for (const [value, { fallback, excludes, locale }] of Object.entries(dimension.values)) {
      if (fallback && !isValue(name, fallback))
        fault(`values.${value}.fallback`, `${fallback} is not among the values`);
      if (valueChain(dimension, fallback).includes(value))
        fault(`values.${value}.fallback`, 'the fallbacks form a loop');
      if (locale && !canonicalLocale(locale))
        fault(`values.${value}.locale`, `${locale} is not a locale such as de-CH`);
      for (const [other, values] of Object.entries(excludes ?? {})) {
        for (const unknown of values.filter((excluded) => other === name || !isValue(other, excluded))) {
          fault(`values.${value}.excludes`, `${other}:${unknown} is not a value of another dimension`);
        }
      }
    }
  }
  const defaults = Object.fromEntries(Object.entries(dimensions).map(([name, dimension]) => [name, dimension.default]));
  if (isExcluded(dimensions, defaults))
    errors.push({ field: 'dimensions', message: 'the defaults exclude each other' });
  if (errors.length > 0) throw fieldsError('invalid_settings', errors);
}

function extend(dims: Dim[], name: string, values: string[]): Dim[] {
  return dims.flatMap((dim) => values.map((value) => ({ ...dim, [name]: value })));
}

function isExcluded(dimensions: DimensionSettings, dim: Dim): boolean {
  return valuesAt(dimensions, dim).some(({ excludes }) =>
    Object.entries(excludes ?? {}).some(([name, values]) => values.includes(dim[name] ?? '')),
  );
}

function valueChain(dimension: Dimension, first: string | undefined): string[] {
  const chain: string[] = [];
  for (let value = first; value && !chain.includes(value); value = dimension.values[value]?.fallback) chain.push(value);
  return chain;
}

function canonicalLocale(text: string | undefined): string | undefined {
  try {
    return text && Intl.getCanonicalLocales(text.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}
