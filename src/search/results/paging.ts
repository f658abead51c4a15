import { createHash } from 'node:crypto';
import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../common/cursor.ts';
import type { Point } from '../../dimensions/space.ts';
import { RANK_KINDS, RESERVED_KEYS } from '../document/values.ts';
import type { FoundHit, Ordering, SortValues } from '../engine/searcher.ts';
import { type Asker, type Attribute, attributeOf } from '../filters/attributes.ts';
import type { PlanMemo } from '../query-plan.ts';
import type { ParsedQuery } from '../requests.ts';

type SortValue = z.ZodType<string | number>;

const Key = z.string().refine((text) => text.isWellFormed() && !text.includes('\0'));
const Memo = z.union([z.boolean(), z.tuple([z.int32().min(1), z.array(z.int32().min(0))])]);
const SORT_VALUES = { score: z.int32(), order: z.int32(), updatedAt: z.int(), sortKey: Key, rank: Key, id: Key };
const WORDING = {
  score: 'score',
  order: 'length of the title, then depth',
  updatedAt: 'time of the last change',
  sortKey: 'title',
  rank: 'value of the property',
  id: 'id',
};

export const BY_RELEVANCE: readonly Ordering[] = relevanceOrder(false);

/** The order of one search, and the cursors that go through it. */
export class Paging {
  readonly order: readonly Ordering[];
  /** Where the page before ended, and the plan that it followed. */
  readonly resumed: { readonly sortValues: SortValues; readonly memo: PlanMemo } | undefined;
  readonly #digest: string;

  constructor(
    text: string,
    { sort = 'relevance', cursor, match }: ParsedQuery,
    context: Asker & { readonly point: Point },
  ) {
    this.order = orderOf(text === '' ? sort.replace(/^(-?)relevance$/, '$1title') : sort, context);
    const subject = [text, this.order, context.point.key, ...(match === 'best' ? [match] : [])];
    this.#digest = createHash('sha256').update(JSON.stringify(subject)).digest('base64url').slice(0, 8);
    const sortValues = z.tuple(this.order.map(({ by }): SortValue => SORT_VALUES[by]) as [SortValue]);
    const resumed = decodeCursor(z.tuple([z.literal(this.#digest), Memo, sortValues]), cursor);
    this.resumed = resumed && { memo: resumed[1], sortValues: resumed[2] };
  }

  get isByRelevance(): boolean {
    return this.order[0]?.by === 'score';
  }

  cursorAfter(sortValues: SortValues, memo: PlanMemo): string {
    return encodeCursor([this.#digest, memo, sortValues]);
  }

  /** Those of these hits that come after the page before, in order. */
  remaining(hits: readonly FoundHit[]): FoundHit[] {
    const after = this.resumed?.sortValues;
    const later = after ? hits.filter(({ sortValues }) => this.#compare(sortValues, after) > 0) : hits;
    return later.toSorted((a, b) => this.#compare(a.sortValues, b.sortValues));
  }

  #compare(a: SortValues, b: SortValues): number {
    const at = a.findIndex((value, index) => value !== b[index]);
    return at < 0 ? 0 : (a[at] as number) < (b[at] as number) === this.order[at]?.descending ? 1 : -1;
  }

  describe(): string[] {
    return this.order.map(({ by, descending }) => `${WORDING[by]}, ${descending ? 'descending' : 'ascending'}`);
  }
}

function relevanceOrder(descending: boolean): Ordering[] {
  return [
    { by: 'score', descending: !descending },
    { by: 'order', descending },
    { by: 'id', descending },
  ];
}

function orderOf(sort: string, asker: Asker): Ordering[] {
  const descending = sort.startsWith('-');
  const name = descending ? sort.slice(1) : sort;
  const id: Ordering = { by: 'id', descending };
  if (name === 'relevance') return relevanceOrder(descending);
  if (name === 'updatedAt') return [{ by: 'updatedAt', descending }, id];
  const title: Ordering = { by: 'sortKey', descending };
  if (name === 'title') return [title, id];
  if (name === 'kind')
    return [{ by: 'rank', key: RESERVED_KEYS.kind, missing: `${RANK_KINDS.text}folder`, descending }, title, id];
  // In either direction, folders without the property come last.
  const missing = descending ? '!' : '~';
  return [{ by: 'rank', key: (attributeOf(name, asker) as Attribute).field, missing, descending }, title, id];
}
