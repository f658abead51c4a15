import { LIMITS } from '../../src/common/limits.ts';
import { fieldText, joinTexts } from '../../src/search/document/analysis.ts';
import type { Analyzer } from '../../src/search/document/analyzer.ts';
import type { TextField } from '../../src/search/document/document.ts';
import type { Rules } from '../../src/search/document/property-rules.ts';
import { propertyTexts } from '../../src/search/document/property-texts.ts';
import { fieldKey, RANK_KINDS, RESERVED_KEYS, rankOf, scalarsOf } from '../../src/search/document/values.ts';
import { byCodeUnit } from '../../src/text/collation.ts';
import type { Language } from '../../src/text/language/language.ts';
import type { Json, Properties } from '../../src/tree/model/model.ts';

export interface ProjectedProperties {
  readonly texts: ReadonlyMap<TextField, string>;
  readonly values: Record<string, string[]>;
  readonly ranks: Record<string, string[]>;
  readonly mapped?: Record<string, Json>;
}

interface PropertyAnalysis {
  readonly rules: Rules;
  readonly analyzer: Analyzer;
  /** The language of the variant, and the locale of the point, by which text sorts. */
  readonly language: Language;
  readonly locale: string;
}

/** Properties as values of a few fixed fields, so that no data can grow or break the mapping. */
export function projectProperties(
  properties: Properties,
  type: string,
  { rules, analyzer, language, locale }: PropertyAnalysis,
): ProjectedProperties | undefined {
  const entries = Object.entries(properties);
  if (entries.length === 0) return undefined;
  const texts = new Map<TextField, string>();
  const values = new Map<string, string[]>();
  const ranks = new Map<string, string[]>();
  const mapped: [string, Json][] = [];

  for (const [key, value] of entries.sort(([a], [b]) => byCodeUnit(a, b))) {
    const rule = rules.property(type, key);
    const fieldsOf = (path: string): string[] =>
      !rule.isPrivate && rules.isPrivate(path) ? [fieldKey(path), RESERVED_KEYS.public(path)] : [fieldKey(path)];
    if (rule.isMapped) mapped.push([key, value]);
    for (const { field, text } of propertyTexts(value, rule)) {
      texts.set(field, joinTexts(texts.get(field) ?? '', fieldText(text, analyzer.tokensOf(text), language)));
    }
    for (const [path, scalar] of scalarsOf(key, value)) {
      if (path === null) continue;
      for (const field of fieldsOf(path)) {
        if (Buffer.byteLength(String(scalar)) <= LIMITS.keyBytes) append(values, field, String(scalar));
        append(ranks, field, rankOf(scalar, locale, rule.type));
      }
    }
    // An object has no value of its own, but it exists.
    for (const field of isObject(value) ? fieldsOf(key) : []) append(ranks, field, RANK_KINDS.text);
  }
  return {
    texts,
    values: distinct(values),
    ranks: distinct(ranks),
    mapped: mapped.length > 0 ? Object.fromEntries(mapped) : undefined,
  };
}

function isObject(value: Json): boolean {
  return Array.isArray(value) ? value.some(isObject) : typeof value === 'object' && value !== null;
}

function append(lists: Map<string, string[]>, key: string, item: string): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function distinct(lists: Map<string, string[]>): Record<string, string[]> {
  return Object.fromEntries([...lists].map(([key, list]) => [key, [...new Set(list)]]));
}
