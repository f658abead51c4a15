import type { Point, VariantKey } from '../../dimensions/space.ts';
import type { ReadContext } from '../db/reader.ts';
import { isVisible, type Lineage, ownVariant, variantAt, visiblePoints } from '../model/lineage.ts';
import type { Folder, Properties, Variant } from '../model/model.ts';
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
export function maySeeVariant(context: ReadContext, lineage: Lineage, key: VariantKey): boolean {
  const { reader, caller } = context;
  const { points } = reader.schema.space;
  const isReadAt = ({ chain }: Point): boolean =>
    chain.find((other) => other === key || ownVariant(lineage.folder, other)) === key;
  return (
    seesAllVariants(context, lineage) ||
    points.some((point) => isReadAt(point) && isVisible(lineage.parent, point) && may(caller, 'read', lineage, point))
  );
}

/** The folder's variants that the caller may see, in the order of their creation. When that is all, the same array. */
export function readableVariants(context: ReadContext, lineage: Lineage): readonly Variant[] {
  const { variants } = lineage.folder;
  if (seesAllVariants(context, lineage)) return variants;
  return variants.filter(({ key }) => maySeeVariant(context, lineage, key));
}

/** The values that the caller may see of a folder's properties. */
export function readableProperties({ reader, caller }: ReadContext, { type }: Folder, values: Properties): Properties {
  if (!caller.isPublic) return values;
  const rules = reader.schema.types.of(type).properties;
  return Object.fromEntries(Object.entries(values).filter(([key]) => !rules.get(key)?.private));
}

function seesAllVariants({ reader, caller }: ReadContext, lineage: Lineage): boolean {
  return caller.liveAt === undefined && may(caller, 'read', lineage, reader.schema.space.neutral);
}
