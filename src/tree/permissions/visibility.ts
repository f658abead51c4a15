import type { Point, VariantKey } from '../../dimensions/space.ts';
import type { ReadContext } from '../db/reader.ts';
import { isVisible, type Lineage, ownVariant, variantAt, visiblePoints } from '../model/lineage.ts';
import type { Variant } from '../model/model.ts';
import { may } from './caller.ts';

/** Whether the folder is visible at the context's point. At `dim=none`, its own neutral variant is enough. */
export function isShown({ reader, point }: ReadContext, lineage: Lineage): boolean {
  return reader.schema.prefixes.has(point) ? isVisible(lineage, point) : !!variantAt(lineage.folder, point);
}

export function canRead(context: ReadContext, lineage: Lineage): boolean {
  return isShown(context, lineage) && may(context.caller, 'read', lineage, context.point);
}

export function readablePoints({ reader, caller }: ReadContext, lineage: Lineage): Point[] {
  return visiblePoints(lineage, reader.schema.space).filter((point) => may(caller, 'read', lineage, point));
}

/**
 * The rule for which variants a caller may see: those that a read takes at a point where the caller has the right.
 * A removed variant, in the trash or the journal, is judged as if it were back.
 */
export function maySeeVariant({ reader, caller }: ReadContext, lineage: Lineage, key: VariantKey): boolean {
  const { neutral, points } = reader.schema.space;
  const isReadAt = ({ chain }: Point): boolean =>
    chain.find((other) => other === key || ownVariant(lineage.folder, other)) === key;
  return (
    may(caller, 'read', lineage, neutral) ||
    points.some((point) => isReadAt(point) && isVisible(lineage.parent, point) && may(caller, 'read', lineage, point))
  );
}

/** The folder's variants that the caller may see, in the order of their creation. When that is all, the same array. */
export function readableVariants(context: ReadContext, lineage: Lineage): readonly Variant[] {
  const { variants } = lineage.folder;
  if (may(context.caller, 'read', lineage, context.reader.schema.space.neutral)) return variants;
  return variants.filter(({ key }) => maySeeVariant(context, lineage, key));
}
