import { LIMITS } from '../../common/limits.ts';
import type { VariantKey } from '../../dimensions/space.ts';
import type { NodeType } from '../../schema/node-types.ts';
import { propertiesAt, splitShared, takesValue } from '../../schema/properties.ts';
import { type Transaction, writeContextAt } from '../db/transaction.ts';
import { ownVariant, propertiesOf, variantAt } from '../model/lineage.ts';
import type { Folder, Properties, Variant } from '../model/model.ts';
import { revised, saveFolder } from '../rules/save-folder.ts';
import { isSlugTaken } from '../rules/sibling-rules.ts';
import { copiedTo, saveAt, variantWith, withVariant } from '../variants/variants.ts';

/**
 * Gives the target the variants and property values that it lacks, and resolves to the new variants' keys. Only the
 * top of a merge is refused for a title that a third folder has: further down, that folder may be about to merge too.
 */
export async function gainContent(
  tx: Transaction,
  source: Folder,
  target: Folder,
  isNested: boolean,
): Promise<VariantKey[]> {
  const { space, types } = tx.schema;
  const [from, to] = [types.of(source.type), types.of(target.type)];
  const pointOf = ({ key }: Variant) => space.byKey(key) ?? space.neutral;
  const offered = (variant: Variant | undefined): ReturnType<typeof splitShared> =>
    splitShared(to, variant ? transferable(from, to, propertiesOf(source, variant)) : {});

  const kept = target.variants.map((variant) => {
    const point = pointOf(variant);
    // A value that the variant reads along its chain is not lacking.
    const read = propertiesAt(to, target, variant, point);
    const lacking = Object.entries(offered(variantAt(source, point)).own).filter(([key]) => !Object.hasOwn(read, key));
    return { ...variant, properties: { ...variant.properties, ...Object.fromEntries(lacking) } };
  });
  const gained = source.variants
    .filter(({ key }) => space.byKey(key) && !ownVariant(target, key))
    .map((variant) => {
      const read = variantAt({ variants: kept }, pointOf(variant));
      // Without a variant to fall back to, the first one supplies what the type requires.
      const start = read ? variantWith(read, pointOf(variant), to, {}).properties : requiredOf(to, kept[0] as Variant);
      return { ...copiedTo(variant, variant), properties: { ...start, ...offered(variant).own } };
    });
  const shared = { ...offered(source.variants[0]).shared, ...target.shared };
  await saveAt(
    writeContextAt(tx, space.defaultPoint),
    target,
    { ...target, shared, variants: [...kept, ...gained.map(looseSlug)] },
    {
      tolerate: ({ sibling }) => isNested || sibling.id === source.id,
    },
  );
  return gained.map(({ key }) => key);
}

/** Once the source is in the trash: leads its addresses and external ids to the target, which also takes its slugs. */
export async function inheritAddresses(
  tx: Transaction,
  source: Folder,
  target: Folder,
  gained: VariantKey[],
): Promise<void> {
  let folder = target;
  for (const { key, slug, slugFixed } of source.variants.filter(({ key }) => gained.includes(key))) {
    const own = ownVariant(folder, key);
    if (own && !(await isSlugTaken(tx, folder, own, slug)))
      folder = withVariant(folder, { ...own, slug, ...(slugFixed && { slugFixed }) });
  }
  const { folder: before } = await saveFolder(tx, folder);
  const held = source.variants.map(({ key, slug }) => ({ parentId: source.parentId, key, slug }));
  const formerAddresses = [...before.formerAddresses, ...source.formerAddresses, ...held].slice(
    -LIMITS.formerAddresses,
  );
  const externalIds = [...(before.formerExternalIds ?? []), ...(source.formerExternalIds ?? []), source.externalId];
  const formerExternalIds = [...new Set(externalIds)].filter((id) => id !== null).slice(-LIMITS.formerExternalIds);
  tx.put(
    before,
    revised(tx, before, { ...before, formerAddresses, ...(formerExternalIds.length > 0 && { formerExternalIds }) }),
  );
  tx.log('updated', before.id, [{ field: 'merged', from: null, to: source.id }]);
}

/** The values that the target's type takes. A private value goes only where it stays private. */
function transferable(from: NodeType, to: NodeType, values: Properties): Properties {
  const staysPrivate = (key: string): boolean =>
    !from.properties.get(key)?.private || !!to.properties.get(key)?.private;
  return Object.fromEntries(
    Object.entries(values).filter(([key, value]) => takesValue(to, key, value) && staysPrivate(key)),
  );
}

function requiredOf(type: NodeType, { properties }: Variant): Properties {
  const required = Object.entries(properties).filter(([key]) => type.properties.get(key)?.required);
  return { ...splitShared(type, type.defaults).own, ...Object.fromEntries(required) };
}

/** While the source still holds a slug that was set by hand, the target must be free to take another. */
function looseSlug({ slugFixed: _, ...variant }: Variant): Variant {
  return variant;
}
