import type { VariantKey } from '../../dimensions/space.ts';
import { type Generation, type IndexedPoint, IndexMissing } from '../indices.ts';

/** Like `foldex-language.de`. It points at the live generation, for other programs. */
export function publicAlias(prefix: string, point: IndexedPoint): string {
  return `${prefix}-${point.name}`;
}

/** Like `foldex-language.de-20250131-235959-1f3a`. */
export function indexName(prefix: string, generation: Generation, point: IndexedPoint): string {
  return `${publicAlias(prefix, point)}-${generation.id}`;
}

/**
 * What Foldex itself reads and writes. It hides tombstones, and since a write can insist on an alias, a late one
 * cannot create a dropped index again.
 */
export function documentsAlias(prefix: string, generation: Generation, key: VariantKey): string {
  const point = generation.points.find((candidate) => candidate.key === key);
  if (!point) throw new IndexMissing(generation);
  return `${indexName(prefix, generation, point)}-docs`;
}
