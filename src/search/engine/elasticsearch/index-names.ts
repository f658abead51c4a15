import type { VariantKey } from '../../../dimensions/space.ts';
import { type Generation, type IndexedPoint, IndexMissing, publicAlias } from '../indices.ts';

/** A point's index in one generation, like `foldex-language.de-20250131-235959-1f3a`. */
export function indexName(prefix: string, generation: Generation, point: IndexedPoint): string {
  return `${publicAlias(prefix, point)}-${generation.id}`;
}

/**
 * The alias that Foldex itself reads and writes. It hides tombstones. Writes require an alias, so a late one
 * cannot create a dropped index again.
 */
export function documentsAlias(prefix: string, generation: Generation, key: VariantKey): string {
  const point = generation.points.find((candidate) => candidate.key === key);
  if (!point) throw new IndexMissing(generation);
  return `${indexName(prefix, generation, point)}-docs`;
}

/**
 * Reads an index's name; `undefined` if it is another installation's. A prefix has no dot and a dimension's name no
 * hyphen, so the indices of `foldex-test` never read as those of `foldex`.
 */
export function parseIndexName(prefix: string, name: string): { point: string; generationId: string } | undefined {
  if (!name.startsWith(`${prefix}-`)) return undefined;
  const [, point, generationId] =
    /^(default|\w+\..+)-(\d{8}-\d{6}-[0-9a-f]{4})$/.exec(name.slice(prefix.length + 1)) ?? [];
  return point && generationId ? { point, generationId } : undefined;
}
