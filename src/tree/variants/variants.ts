import type { Point } from '../../dimensions/space.ts';
import { defaultsOf, splitShared } from '../../schema/properties.ts';
import { copyVariantAssociations } from '../associations/associations.ts';
import type { WriteContext } from '../db/transaction.ts';
import { requireShown } from '../folders/locate.ts';
import { type Lineage, ownVariant, pathOf, variantAt } from '../model/lineage.ts';
import type { Folder, Variant } from '../model/model.ts';
import { type SaveOptions, saveFolder } from '../rules/save-folder.ts';
import { TO_BE_MADE } from '../rules/sibling-rules.ts';

/** The variant that a write at the point starts from: its own, a copy of the one read there, or a new one. */
export function variantToWrite(edit: WriteContext, lineage: Lineage, title?: string): Variant {
  const { reader, point } = edit;
  const { folder } = lineage;
  if (title === undefined) requireShown(edit, lineage, pathOf(lineage));
  const read = variantAt(folder, point);
  if (read) return retitled(read.key === point.key ? read : copiedTo(read, point), title);
  const type = reader.schema.types.of(folder.type);
  return { key: point.key, title: title ?? '', slug: TO_BE_MADE, properties: splitShared(type, defaultsOf(type)).own };
}

/** An identifier names one variant, so a copy has none. */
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

/** Saves `after`. When that gives the point its first own variant, the associations that held there come along. */
export async function saveAt(
  { reader: tx, point }: WriteContext,
  before: Folder,
  after: Folder,
  options?: SaveOptions,
): Promise<Lineage> {
  const saved = await saveFolder(tx, after, options);
  const read = variantAt(before, point);
  if (read && read.key !== point.key && ownVariant(after, point.key))
    await copyVariantAssociations(tx, after.id, read.key, point.key);
  return saved;
}
