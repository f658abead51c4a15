import type { Schema } from '../../schema/schema.ts';
import type { PropertySettings } from '../../schema/settings.ts';
import type { Json } from '../../tree/model/model.ts';
import { BODY_FIELDS, TEXT_LENGTH } from './body.ts';
import type { TextField } from './document.ts';

/** A heading of an `html` property weighs this many times its text. */
const HEADING_WEIGHT = 2;

const SEARCHED_TYPES: readonly PropertySettings['type'][] = ['text', 'html', 'keyword', 'number'];

/** How one property is indexed. */
export interface PropertyRule {
  /** `undefined` when the property is not declared. */
  readonly type?: PropertySettings['type'];
  /** Where its words go; nowhere when it is not searchable. */
  readonly field?: TextField;
  readonly headingField?: TextField;
  readonly isMapped?: boolean;
  readonly isPrivate?: boolean;
  readonly includesText?: boolean;
}

/** What one search looks at besides the names and the public properties. */
export interface SearchedTexts {
  readonly withPrivate: boolean;
  readonly bodyFields: readonly TextField[];
}

const PROPERTIES: SearchedTexts = { withPrivate: true, bodyFields: [] };

/** What the settings say about indexing. */
export class Rules {
  /** One field for each weight in use, the lightest first; then those of private properties, and of the body. */
  readonly textFields: readonly { field: TextField; weight: number; wording?: string }[];
  readonly textLength: number;
  /** Whether any property includes a file's text. */
  readonly includesText: boolean;
  /** Properties' own Elasticsearch mappings. Of two for one key, the first holds. */
  readonly mappings = new Map<string, Record<string, Json>>();
  /** The mapped properties that `q` also searches through their own analyzer. */
  readonly analyzed = new Map<string, TextField>();
  /** Everything here that decides what is found, as JSON. */
  readonly summary: unknown;
  readonly #byType = new Map<string, Map<string, PropertyRule>>();
  readonly #privateKeys: string[];
  readonly #undeclared: PropertyRule;
  readonly #patterns: RegExp[];
  readonly #excluded = new Map<string, boolean>();

  constructor(
    private readonly schema: Schema,
    { withPrivate, bodyFields }: SearchedTexts,
  ) {
    const declared = schema.types.all.flatMap((type) => [...type.properties.values()]);
    const weights = [...new Set([1, ...declared.flatMap(weightsOf)])].sort((a, b) => a - b);
    const fieldOf = (weight: number, isPrivate = false): TextField =>
      `${isPrivate ? 'private' : 'text'}${weights.indexOf(weight) + 1}`;
    const privateWeights = new Set(declared.filter((settings) => withPrivate && settings.private).flatMap(weightsOf));
    this.textFields = [
      ...weights.map((weight) => ({ field: fieldOf(weight), weight })),
      ...[...privateWeights].sort((a, b) => a - b).map((weight) => ({ field: fieldOf(weight, true), weight })),
      ...BODY_FIELDS.filter(({ field }) => bodyFields.includes(field)),
    ];
    this.textLength = schema.settings.search.textLength ?? TEXT_LENGTH;
    this.includesText = declared.some(includesText);
    this.#privateKeys = schema.types.all.flatMap(({ properties }) =>
      [...properties].flatMap(([key, settings]) => (settings.private ? key : [])),
    );
    this.#undeclared = { field: fieldOf(1) };

    for (const { name, properties } of schema.types.all) {
      const rules = new Map<string, PropertyRule>();
      for (const [key, settings] of properties) {
        const [field, headingField] = weightsOf(settings).map((weight) => fieldOf(weight, settings.private));
        const mapping = settings.elasticsearch;
        rules.set(key, {
          type: settings.type,
          field,
          headingField,
          isMapped: mapping !== undefined,
          isPrivate: settings.private,
          includesText: includesText(settings),
        });
        if (!mapping || this.mappings.has(key)) continue;
        this.mappings.set(key, mapping);
        if (field && (withPrivate || !this.isPrivate(key)) && mapping.type === 'text' && mapping.index !== false)
          this.analyzed.set(key, field);
      }
      this.#byType.set(name, rules);
    }

    const exclude = schema.settings.search.exclude ?? [];
    this.#patterns = exclude.map(wildcard);
    const declarations = [...this.#byType].flatMap(([name, rules]) =>
      [...rules].map(([key, rule]) => JSON.stringify([name, key, { ...rule, isMapped: undefined }])),
    );
    const excluded = [...this.#byType.keys()].filter((type) => this.excludes(type));
    const fallbacks = schema.types.all.flatMap(({ name, fallbackKeys }) => fallbackKeys.map((key) => `${name} ${key}`));
    this.summary = [exclude, excluded.sort(), declarations.sort(), fallbacks.sort(), this.textLength];
  }

  /** Whether folders of this type stay out of the index. Subtypes go with their type. */
  excludes(type: string): boolean {
    let isExcluded = this.#excluded.get(type);
    if (isExcluded === undefined) {
      const { lineage } = this.schema.types.of(type);
      isExcluded = this.#patterns.some((pattern) => lineage.some((name) => pattern.test(name)));
      this.#excluded.set(type, isExcluded);
    }
    return isExcluded;
  }

  property(type: string, key: string): PropertyRule {
    return this.#byType.get(type)?.get(key) ?? this.#undeclared;
  }

  /** Whether any node type declares this key private, or the object that it lies in. */
  isPrivate(key: string): boolean {
    return this.#privateKeys.some((other) => key === other || key.startsWith(`${other}.`));
  }

  /** The types that node types declare for this key. */
  declaredTypes(key: string): PropertySettings['type'][] {
    return [...new Set([...this.#byType.values()].flatMap((rules) => rules.get(key)?.type ?? []))];
  }
}

const known = new WeakMap<Schema, Map<string, Rules>>();

export function rulesOf(schema: Schema, searched = PROPERTIES): Rules {
  const key = searched === PROPERTIES ? '' : JSON.stringify(searched);
  const bySearched = known.get(schema) ?? new Map<string, Rules>();
  const rules = bySearched.get(key) ?? new Rules(schema, searched);
  known.set(schema, bySearched.set(key, rules));
  return rules;
}

function includesText({ type, includeText }: PropertySettings): boolean {
  return type === 'reference' && !!includeText;
}

/** The weight of a property's text, then of its headings; none when it is not searched. */
function weightsOf({ type, searchable = SEARCHED_TYPES.includes(type), weight = 1 }: PropertySettings): number[] {
  if (!searchable) return [];
  return type === 'html' ? [weight, weight * HEADING_WEIGHT] : [weight];
}

function wildcard(pattern: string): RegExp {
  const literals = pattern.split(/\*+/).map((text) => text.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${literals.join('.*')}$`);
}
