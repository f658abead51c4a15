import { LIMITS } from '../../src/common/limits.ts';
import { type FieldText, fieldText, joinTexts, NO_TEXT } from '../../src/search/document/analysis.ts';
import type { TextField } from '../../src/search/document/document.ts';
import type { Rules } from '../../src/search/document/property-rules.ts';
import { propertyTexts } from '../../src/search/document/property-texts.ts';
import { fieldKey, rankOf, scalarsOf } from '../../src/search/document/values.ts';
import { byCodeUnit } from '../../src/text/collation.ts';
import { stemmerOf } from '../../src/text/stemmer.ts';
import { wordsOf } from '../../src/text/tokens.ts';
import type { Json, Properties } from '../../src/tree/model/model.ts';

export interface ProjectedProperties {
  readonly texts: ReadonlyMap<TextField, FieldText>;
  readonly values: Record<string, string[]>;
  readonly ranks: Record<string, string[]>;
  readonly mapped?: Record<string, Json>;
}

/** Properties as values of a few fixed fields, so that no data can grow or break the mapping. */
export function projectProperties(
  properties: Properties,
  type: string,
  rules: Rules,
  locale: string,
): ProjectedProperties | undefined {
  const entries = Object.entries(properties);
  if (entries.length === 0) return undefined;
  const texts = new Map<TextField, FieldText>();
  const stem = stemmerOf(locale);
  const values = new Map<string, string[]>();
  const ranks = new Map<string, string[]>();
  const mapped: [string, Json][] = [];

  for (const [key, value] of entries.sort(([a], [b]) => byCodeUnit(a, b))) {
    const rule = rules.property(type, key);
    if (rule.isMapped) mapped.push([key, value]);
    for (const { field, text } of propertyTexts(value, rule)) {
      texts.set(field, joinTexts(texts.get(field) ?? NO_TEXT, fieldText(wordsOf(text), stem)));
    }
    for (const [path, scalar] of scalarsOf(key, value)) {
      const field = fieldKey(path);
      if (field.length > LIMITS.keyBytes) continue;
      if (Buffer.byteLength(String(scalar)) <= LIMITS.keyBytes) append(values, field, String(scalar));
      append(ranks, field, rankOf(scalar, locale));
    }
  }
  return {
    texts,
    values: distinct(values),
    ranks: distinct(ranks),
    mapped: mapped.length > 0 ? Object.fromEntries(mapped) : undefined,
  };
}

function append(lists: Map<string, string[]>, key: string, item: string): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function distinct(lists: Map<string, string[]>): Record<string, string[]> {
  return Object.fromEntries([...lists].map(([key, list]) => [key, [...new Set(list)]]));
}
