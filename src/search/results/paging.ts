import { createHash } from 'node:crypto';
import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../common/cursor.ts';
import type { Point } from '../../dimensions/space.ts';
import { fieldKey } from '../document/values.ts';
import type { Ordering, SortValues } from '../engine/searcher.ts';
import type { ParsedQuery } from '../requests.ts';

type PlaceValue = z.ZodType<string | number>;

const Key = z.string().refine((text) => text.isWellFormed() && !text.includes('\0'));
const PLACES = { score: z.int32(), order: z.int32(), updatedAt: z.int(), sortKey: Key, rank: Key, id: Key };
const WORDING = {
  score: 'score',
  order: 'length of the title, then depth',
  updatedAt: 'time of the last change',
  sortKey: 'title',
  rank: 'value of the property',
  id: 'id',
};

/** The order of one search, and the cursors that go through it. */
export class Paging {
  readonly order: readonly Ordering[];
  /** Where the page before ended, and whether its hits were those that forgive typos. */
  readonly resumed: { readonly place: SortValues; readonly forgiving: boolean } | undefined;
  readonly #digest: string;

  constructor(text: string, { sort = 'relevance', cursor }: ParsedQuery, point: Point) {
    this.order = orderOf(text === '' ? sort.replace(/^(-?)relevance$/, '$1title') : sort);
    this.#digest = createHash('sha256')
      .update(JSON.stringify([text, this.order, point.key]))
      .digest('base64url')
      .slice(0, 8);
    const place = z.tuple(this.order.map(({ by }): PlaceValue => PLACES[by]) as [PlaceValue]);
    const resumed = decodeCursor(z.tuple([z.literal(this.#digest), z.boolean(), place]), cursor);
    this.resumed = resumed && { forgiving: resumed[1], place: resumed[2] };
  }

  cursorAfter(place: SortValues, forgiving: boolean): string {
    return encodeCursor([this.#digest, forgiving, place]);
  }

  describe(): string[] {
    return this.order.map(({ by, descending }) => `${WORDING[by]}, ${descending ? 'descending' : 'ascending'}`);
  }
}

function orderOf(sort: string): Ordering[] {
  const descending = sort.startsWith('-');
  const name = descending ? sort.slice(1) : sort;
  const id: Ordering = { by: 'id', descending };
  if (name === 'relevance') return [{ by: 'score', descending: !descending }, { by: 'order', descending }, id];
  if (name === 'updatedAt') return [{ by: 'updatedAt', descending }, id];
  const title: Ordering = { by: 'sortKey', descending };
  if (name === 'title') return [title, id];
  // In either direction, folders without the property come last.
  const missing = descending ? '!' : '~';
  return [{ by: 'rank', key: fieldKey(name.slice('properties.'.length)), missing, descending }, title, id];
}
