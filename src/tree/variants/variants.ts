import type { Point } from '../../dimensions/space.ts';
import type { NodeType } from '../../schema/node-types.ts';
import { merged, splitShared, withoutFallbacks } from '../../schema/properties.ts';
import { inheritAssociations } from '../associations/associations.ts';
import type { WriteContext } from '../db/transaction.ts';
import { requireShown } from '../folders/locate.ts';
import { type Lineage, ownVariant, pathOf, variantAt } from '../model/lineage.ts';
import type { Folder, Properties, Variant } from '../model/model.ts';
import { type SaveOptions, saveFolder } from '../rules/save-folder.ts';
import { TO_BE_MADE } from '../rules/sibling-rules.ts';

/** What a write gives a variant. What is left out stays; `null` clears a property, or a slug that was set by hand. */
export interface VariantValues {
  readonly title?: string;
  readonly aliases?: readonly string[];
  readonly slug?: string | null;
  readonly properties?: Properties;
}

/** The context's own variant of a stored folder, with these values. Only a title can start one where none is read. */
export function variantToWrite(context: WriteContext, lineage: Lineage, values: VariantValues = {}): Variant {
  const { folder } = lineage;
  if (values.title === undefined) requireShown(context, lineage, pathOf(lineage));
  return variantWith(
    variantAt(folder, context.point),
    context.point,
    context.reader.schema.types.of(folder.type),
    values,
  );
}

/** Applies values to the variant that is `read` at a point: to itself, to a copy of a fallback, or to a new variant. */
export function variantWith(read: Variant | undefined, { key }: Point, type: NodeType, values: VariantValues): Variant {
  const { title, aliases, slug, properties } = values;
  const start = read ?? { key, title: '', slug: TO_BE_MADE, properties: splitShared(type, type.defaults).own };
  const variant = withSlug(
    withAliases(retitled(start.key === key ? start : copiedTo(withoutFallbacks(type, start), { key }), title), aliases),
    slug,
  );
  return properties ? { ...variant, properties: merged(variant.properties, properties) } : variant;
}

function withSlug(variant: Variant, slug: string | null | undefined): Variant {
  if (slug === undefined) return variant;
  const { slugFixed: _, ...rest } = variant;
  return slug === null ? { ...rest, slug: TO_BE_MADE } : { ...rest, slug, slugFixed: true };
}

/** A copy of the variant for another point, without the identifier, which names one variant only. */
export function copiedTo({ identifier: _, ...variant }: Variant, point: Pick<Point, 'key'>): Variant {
  return { ...variant, key: point.key };
}

export function retitled(variant: Variant, title = variant.title): Variant {
  return title === variant.title ? variant : { ...variant, title, slug: variant.slugFixed ? variant.slug : TO_BE_MADE };
}

/** Replaces the variant's aliases, without repeats. `undefined` leaves them as they are. */
export function withAliases(variant: Variant, aliases: readonly string[] | undefined): Variant {
  if (aliases === undefined) return variant;
  const { aliases: _, ...rest } = variant;
  return aliases.length > 0 ? { ...rest, aliases: [...new Set(aliases)] } : rest;
}

export function withVariant<Holder extends Pick<Folder, 'variants'>>(folder: Holder, variant: Variant): Holder {
  const variants = ownVariant(folder, variant.key)
    ? folder.variants.map((other) => (other.key === variant.key ? variant : other))
    : [...folder.variants, variant];
  return { ...folder, variants };
}

/** Saves `after`, whose new variants take over the associations of the fallbacks that they replace. */
export async function saveAt(
  { reader: tx }: WriteContext,
  before: Folder,
  after: Folder,
  options?: SaveOptions,
): Promise<Lineage> {
  const saved = await saveFolder(tx, after, options);
  await inheritAssociations(tx, before, after);
  return saved;
}
