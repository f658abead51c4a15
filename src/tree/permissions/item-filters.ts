import type { Point } from '../../dimensions/space.ts';
import type { ItemFilter } from '../../schema/roles.ts';
import { isItem } from '../model/kinds.ts';
import { type Lineage, propertiesOf, variantAt } from '../model/lineage.ts';
import type { Folder, Variant } from '../model/model.ts';

/** A grant's `only` and `except`. */
export interface Narrowing {
  readonly only?: ItemFilter;
  readonly except?: ItemFilter;
}

/** Longer values cannot be named in a grant, so they make no terms. */
const MAX_VALUE_LENGTH = 256;

/** What a grant can ask about these variants of an item, as `mediaType=image/*` or `properties.tags=red`. */
export function termsOf(item: Folder, variants: readonly Variant[]): string[] {
  const terms = new Set<string>();
  for (const variant of variants) {
    const type = variant.file?.mediaType;
    for (const pattern of type ? [type, `${type.split('/')[0]}/*`, '*/*'] : []) terms.add(`mediaType=${pattern}`);
    for (const [key, value] of Object.entries(propertiesOf(item, variant))) {
      for (const one of Array.isArray(value) ? value : [value]) {
        if (typeof one !== 'object' && String(one).length <= MAX_VALUE_LENGTH) terms.add(`properties.${key}=${one}`);
      }
    }
  }
  return [...terms];
}

/**
 * A narrowing as terms. The variant that is read needs one term of each group of `required`. No variant of the item may
 * have one of `forbidden`: a mark that was set in one language has to hide the same bytes in all.
 */
export function requirementsOf({ only, except }: Narrowing): { required: string[][]; forbidden: string[] } {
  const groupsOf = (filter: ItemFilter = {}): string[][] =>
    Object.entries(filter).map(([key, values]) => values.map((value) => `${key}=${value}`));
  return { required: groupsOf(only), forbidden: groupsOf(except).flat() };
}

/** Whether a narrowed grant reaches the node. It reaches every folder; content counts as the item that it is part of. */
export function admits(narrowing: Narrowing, lineage: Lineage | null, point: Point): boolean {
  if (!narrowing.only && !narrowing.except) return true;
  let owner = lineage;
  while (owner?.folder.kind === 'content') owner = owner.parent;
  if (!owner || !isItem(owner.folder)) return true;
  const item = owner.folder;
  const { required, forbidden } = requirementsOf(narrowing);
  const hasAny = (variants: readonly Variant[], wanted: string[]): boolean =>
    wanted.length > 0 && termsOf(item, variants).some((term) => wanted.includes(term));
  // A right at the neutral point stands for a right on all variants.
  const read = point.key ? variantAt(item, point) : undefined;
  return (
    !hasAny(item.variants, forbidden) &&
    (read ? [read] : item.variants).every((variant) => required.every((group) => hasAny([variant], group)))
  );
}
