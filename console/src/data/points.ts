import type { Folder, Schema } from './api.ts';

export type Dim = Record<string, string>;
export type Point = Schema['points'][number];

const LANGUAGES = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard', fallback: 'none' });

export function isSameDim(a: Dim, b: Dim): boolean {
  return Object.keys(a).length === Object.keys(b).length && isWithinDim(a, b);
}

/** Whether `dim` has every value that `part` states. */
export function isWithinDim(dim: Dim, part: Dim): boolean {
  return Object.entries(part).every(([name, value]) => dim[name] === value);
}

/** The point that has most of the values in a label such as `language:de`, and defaults for the rest. */
export function pointOf(schema: Schema, label: string): Point {
  const stated = label.split(',');
  const scoreOf = ({ dim }: Point): number =>
    Object.entries(dim).reduce((score, [name, value]) => {
      if (stated.includes(`${name}:${value}`)) return score + 100;
      return schema.dimensions[name]?.default === value ? score + 1 : score;
    }, 0);
  return schema.points.reduce((best, point) => (scoreOf(point) > scoreOf(best) ? point : best));
}

/** The point as a request names it. It is `undefined` when there are no dimensions. */
export function dimParameter({ dim, label }: Point): string | undefined {
  return Object.keys(dim).length > 0 ? label : undefined;
}

export function labelOf(dim: Dim): string {
  const pairs = Object.entries(dim).map(([name, value]) => `${name}:${value}`);
  return pairs.join(',') || 'none';
}

export function valueName(schema: Schema, dimension: string, value: string): string {
  const label = schema.dimensions[dimension]?.values[value]?.label;
  if (label || dimension !== 'language') return label ?? value;
  try {
    return LANGUAGES.of(value.replaceAll('_', '-')) ?? value;
  } catch {
    return value;
  }
}

export function dimName(schema: Schema, dim: Dim): string {
  const names = Object.entries(dim).map(([dimension, value]) => valueName(schema, dimension, value));
  return names.join(' · ') || 'All languages';
}

export function localeOf(schema: Schema, dim: Dim): string | undefined {
  const locale = schema.points.find((point) => isSameDim(point.dim, dim))?.locale;
  return locale === 'und' ? undefined : locale;
}

export function isFallback({ dim, variant }: Pick<Folder, 'dim' | 'variant'>): boolean {
  return !isSameDim(dim, variant);
}
