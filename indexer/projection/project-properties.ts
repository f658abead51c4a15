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

type Lists = Record<string, string[]>;

export interface ProjectedProperties {
  readonly texts: ReadonlyMap<TextField, string>;
  readonly values: Lists;
  readonly ranks: Lists;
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
  const keys = Object.keys(properties);
  if (keys.length === 0) return undefined;
  const texts = new Map<TextField, string>();
  const values: Lists = {};
  const ranks: Lists = {};
  const mapped: [string, Json][] = [];

  for (const key of keys.sort(byCodeUnit)) {
    const value = properties[key] as Json;
    const rule = rules.property(type, key);
    const fieldsOf = (path: string): string[] =>
      !rule.isPrivate && rules.isPrivate(path) ? [fieldKey(path), RESERVED_KEYS.public(path)] : [fieldKey(path)];
    if (rule.isMapped) mapped.push([key, value]);
    for (const { field, text } of propertyTexts(value, rule)) {
      const terms =
        rule.type === 'keyword'
          ? analyzer.keywordText(text, language)
          : fieldText(text, analyzer.tokensOf(text), language);
      texts.set(field, joinTexts(texts.get(field) ?? '', terms));
    }
    for (const [path, scalar] of scalarsOf(key, value)) {
      if (path === null) continue;
      const text = String(scalar);
      for (const field of fieldsOf(path)) {
        if (Buffer.byteLength(text) <= LIMITS.keyBytes) append(values, field, text);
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

/** A field may be called `constructor`, which every object inherits. */
function append(lists: Lists, field: string, item: string): void {
  if (Object.hasOwn(lists, field)) lists[field]?.push(item);
  else lists[field] = [item];
}

function distinct(lists: Lists): Lists {
  for (const field in lists) {
    const list = lists[field] as string[];
    if (list.length > 1) lists[field] = [...new Set(list)];
  }
  return lists;
}
