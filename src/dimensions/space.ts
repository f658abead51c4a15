import { FoldexError, quote } from '../common/errors.ts';
import { checkDimensions, type Dim, fallbacksOf, localeOf, possibleDims } from './combinations.ts';
import type { DimensionSettings } from './settings.ts';

export type { Dim };

/** How the store names a variant's point. It stays the same when dimensions are added. */
export type VariantKey = string;

export const NEUTRAL: VariantKey = '';

export interface Point {
  readonly key: VariantKey;
  readonly dim: Dim;
  /** As callers write it: `language:de,market:us`, or `none`. */
  readonly label: string;
  /** The variants that a read takes, first match first: the point's own, its fallbacks, the neutral one. */
  readonly chain: readonly VariantKey[];
  /** A BCP 47 tag, or `und`. */
  readonly locale: string;
}

const NONE: Point = { key: NEUTRAL, dim: {}, label: 'none', chain: [NEUTRAL], locale: 'und' };

/** All points of the configured dimensions. */
export class Space {
  /** Never empty: without dimensions, it holds `neutral` alone. */
  readonly points: readonly Point[];
  /** What `dim=none` selects. */
  readonly neutral: Point = NONE;
  readonly defaultPoint: Point;
  readonly #byKey: Map<VariantKey, Point>;

  /** A variant key leaves out the `implied` value of a dimension, so keys from before that dimension stay valid. */
  constructor(
    readonly dimensions: DimensionSettings,
    private readonly implied: Dim = {},
  ) {
    checkDimensions(dimensions);
    const dims = Object.keys(dimensions).length > 0 ? possibleDims(dimensions) : [];
    const keys = new Set(dims.map((dim) => this.#keyOf(dim)));
    const points = dims.map((dim): Point => {
      const fallbacks = fallbacksOf(dimensions, dim).map((other) => this.#keyOf(other));
      const chain = [...fallbacks.filter((key) => keys.has(key)), NEUTRAL];
      return { key: this.#keyOf(dim), dim, label: labelOf(dim), chain, locale: localeOf(dimensions, dim) };
    });
    this.points = points.length > 0 ? points : [NONE];
    this.#byKey = new Map([NONE, ...points].map((point) => [point.key, point]));
    this.defaultPoint = this.point({});
  }

  /** `undefined` for the key of a point that the settings no longer have. */
  byKey(key: VariantKey): Point | undefined {
    return this.#byKey.get(key);
  }

  /** The values of a variant's point, also of one that the settings no longer have. */
  dimOf(key: VariantKey): Dim {
    return this.byKey(key)?.dim ?? parseDim(key);
  }

  /** Takes `language:de,market:us`, `language=de&market=us`, `none` or an object. What is left out takes its default. */
  point(wanted?: string | Dim): Point {
    if (wanted === undefined) return this.defaultPoint;
    if (wanted === 'none') return NONE;
    const given = typeof wanted === 'string' ? parseDim(wanted) : wanted;
    for (const [name, value] of Object.entries(given)) this.#requireValue(name, value);
    const dim = Object.fromEntries(
      Object.entries(this.dimensions).map(([name, { default: usual }]) => [
        name,
        Object.hasOwn(given, name) ? (given[name] ?? usual) : usual,
      ]),
    );
    const point = this.byKey(this.#keyOf(dim));
    if (point) return point;
    throw new FoldexError('invalid_dimension', `The settings exclude the point ${labelOf(dim)}. Choose other values.`);
  }

  #requireValue(name: string, value: string): void {
    const dimension = Object.hasOwn(this.dimensions, name) ? this.dimensions[name] : undefined;
    if (!dimension) {
      const names = Object.keys(this.dimensions).join(', ');
      const cure = names ? `The dimensions are: ${names}.` : 'None is configured; see "foldex init --languages".';
      throw new FoldexError('invalid_dimension', `There is no dimension ${quote(name)}. ${cure}`);
    }
    if (Object.hasOwn(dimension.values, value)) return;
    const values = Object.keys(dimension.values).join(', ');
    throw new FoldexError('invalid_dimension', `${name} has no value ${quote(value)}. Its values are: ${values}.`);
  }

  #keyOf(dim: Dim): VariantKey {
    const stated = Object.entries(dim).filter(([name, value]) => this.implied[name] !== value);
    return labelOf(Object.fromEntries(stated.sort(([a], [b]) => (a < b ? -1 : 1))));
  }
}

/**
 * The values that variant keys leave out after a change of dimensions. A new dimension implies its default, which
 * puts the existing variants there. One dimension is always spelled out, so that no key equals the neutral one.
 */
export function impliedAfter(before: DimensionSettings, implied: Dim, after: DimensionSettings): Dim {
  const pairs = Object.entries(after).flatMap(([name, dimension]): [string, string][] => {
    if (!Object.hasOwn(before, name)) return [[name, dimension.default]];
    return Object.entries(implied).filter(([other]) => other === name);
  });
  return Object.fromEntries(pairs.length === Object.keys(after).length ? pairs.slice(1) : pairs);
}

export function labelOf(dim: Dim): string {
  return Object.entries(dim)
    .map(([name, value]) => `${name}:${value}`)
    .join(',');
}

function parseDim(text: string): Dim {
  const pairs = new Map<string, string>();
  for (const part of text.split(/[,&]/).filter((part) => part.trim() !== '')) {
    const [name, value, rest] = part.split(/[:=]/).map((word) => word.trim());
    if (!name || !value || rest !== undefined || pairs.has(name)) {
      const cure = 'Name each dimension once, as in language:de,market:us.';
      throw new FoldexError('invalid_dimension', `${quote(text)} is not a point. ${cure}`);
    }
    pairs.set(name, value);
  }
  return Object.fromEntries(pairs);
}
