import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import { LIMITS } from '../../../common/limits.ts';
import { fieldsError } from '../../../common/parse.ts';
import type { PropertySettings } from '../../../schema/settings.ts';
import type { Json } from '../../../tree/model/model.ts';
import type { ImportOptions } from '../../options.ts';
import { invalidFile } from '../diagnostics.ts';
import { dateFault, dateReadings } from './dates.ts';
import { numberFault, numberReadings } from './numbers.ts';

const TRUE = /^(true|yes|y|1|x|ja|wahr|oui|vrai|sí|si|verdadero)$/i;
const FALSE = /^(false|no|n|0|nein|falsch|non|faux|falso)$/i;

/** Detects which of two formats a file uses for numbers or dates: from an option, or its unambiguous values. */
class FormatDetector<Way, Value> {
  readonly #seen = new Set<Way>();

  constructor(
    private readonly stated: Way | undefined,
    private readonly readingsOf: (text: string) => Map<Way, Value>,
    private readonly fault: (text: string, readings: Map<Way, Value>) => string,
  ) {}

  observe(text: string): void {
    const readings = this.readingsOf(text);
    if (readings.size === 1) for (const way of readings.keys()) this.#seen.add(way);
  }

  read(text: string, fail: (message: string) => never): Value {
    const readings = this.readingsOf(text);
    const way = this.stated ?? soleOf(this.#seen);
    return (way ? readings.get(way) : soleOf(new Set(readings.values()))) ?? fail(this.fault(text, readings));
  }
}

function soleOf<T>(set: ReadonlySet<T>): T | undefined {
  return set.size === 1 ? set.values().next().value : undefined;
}

/** Converts one file's cells to typed values, by the number and date formats that the file uses. */
export class Conventions {
  /** The ids of the folders that the file's references name by path. */
  readonly references = new Map<string, string | undefined>();
  readonly #numbers;
  readonly #dates;

  constructor({ decimal, dateOrder }: Pick<ImportOptions, 'decimal' | 'dateOrder'>) {
    this.#numbers = new FormatDetector(decimal, numberReadings, numberFault);
    this.#dates = new FormatDetector(dateOrder, dateReadings, dateFault);
  }

  /** Must be called with every value of the file before `convert` is called. */
  observe(rule: PropertySettings, value: Json): void {
    for (const item of itemsOf(rule, value)) {
      if (typeof item !== 'string') continue;
      if (rule.type === 'number') this.#numbers.observe(item);
      if (rule.type === 'date') this.#dates.observe(item);
      if (rule.type === 'reference' && !isUuid(item)) this.references.set(item, undefined);
    }
  }

  /** The value as its property's type has it. */
  convert(key: string, rule: PropertySettings, value: Json): Json {
    const fail = (message: string): never => {
      throw fieldsError('invalid_property', [{ field: `properties.${key}`, message }]);
    };
    const items = itemsOf(rule, value).map((item) => this.#convertItem(rule, item, fail));
    return rule.list ? items : (items[0] ?? null);
  }

  #convertItem({ type }: PropertySettings, value: Json, fail: (message: string) => never): Json {
    if (type === 'json') return typeof value === 'string' ? jsonOrText(value) : value;
    if (typeof value === 'object' || typeof value === type) return value;
    const text = String(value);
    if (type === 'number') return this.#numbers.read(text, fail);
    if (type === 'date') return this.#dates.read(text, fail);
    if (type === 'boolean')
      return TRUE.test(text) || (!FALSE.test(text) && fail(`${quote(text)} is not true or false`));
    if (type !== 'reference' || isUuid(text)) return text;
    return this.references.get(text) ?? fail(`there is no folder ${quote(text)}`);
  }
}

export function jsonOrText(text: string): Json {
  requireShallowJson(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Refuses JSON that nests far past the limit of a property, before anything recurses into it. */
export function requireShallowJson(text: string): void {
  if (!/^\s*[[{]/.test(text)) return;
  let [depth, isInString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '\\') at += 1;
    else if (char === '"') isInString = !isInString;
    else if (!isInString && (char === ']' || char === '}')) depth -= 1;
    else if (!isInString && (char === '[' || char === '{') && ++depth > 2 * LIMITS.jsonNesting)
      throw invalidFile(`The JSON nests too deeply; the limit is ${LIMITS.jsonNesting} levels.`);
  }
}

/** A cell lists its items as JSON, or parts them by `|`, `;`, line breaks or, failing those, commas. */
export function itemsOf({ list, type }: Pick<PropertySettings, 'list' | 'type'>, value: Json): Json[] {
  if (!list) return [value];
  const parsed = typeof value === 'string' && value.startsWith('[') ? jsonOrText(value) : value;
  if (typeof parsed !== 'string') return [parsed].flat();
  const mark = [/\|/, /[;\n]/].find((other) => other.test(parsed)) ?? (type === 'number' ? /, / : /,/);
  return parsed
    .split(mark)
    .map((item) => item.trim())
    .filter(Boolean);
}
