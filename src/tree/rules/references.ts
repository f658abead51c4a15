import { FoldexError } from '../../common/errors.ts';
import type { Schema } from '../../schema/schema.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { type Lineage, pathOf } from '../model/lineage.ts';
import { type Folder, type Json, type Properties, propertyOf, type Variant } from '../model/model.ts';
import { readableVariants } from '../permissions/visibility.ts';

/** The ids that the node's properties of the type `reference` hold in these variants, each with its property. */
export function referencesOf(
  { types }: Schema,
  folder: Folder,
  variants: readonly Variant[] = folder.variants,
): [key: string, id: string][] {
  return [...types.of(folder.type).properties].flatMap(([key, { type }]) => {
    if (type !== 'reference' || variants.length === 0) return [];
    const values = [folder.shared, ...variants.map(({ properties }) => properties)].flatMap(
      (holder) => propertyOf(holder, key) ?? [],
    );
    return [...new Set(values)].map((id): [string, string] => [key, String(id)]);
  });
}

/** The folder with its references replaced as `replacements` maps them. A list that this changes loses its repeats. */
export function withReferences({ types }: Schema, folder: Folder, replacements: ReadonlyMap<Json, string>): Folder {
  const rules = types.of(folder.type).properties;
  const replaced = (value: Json): Json => {
    if (!Array.isArray(value)) return replacements.get(value) ?? value;
    return value.some((id) => replacements.has(id)) ? [...new Set(value.map(replaced))] : value;
  };
  const within = (properties: Properties): Properties =>
    Object.fromEntries(
      Object.entries(properties).map(([key, value]) => [
        key,
        rules.get(key)?.type === 'reference' ? replaced(value) : value,
      ]),
    );
  const variants = folder.variants.map((variant) => ({ ...variant, properties: within(variant.properties) }));
  return { ...folder, shared: within(folder.shared), variants };
}

/** The other live nodes that refer to this one in any variant, by id, with no regard to rights. */
export async function referrersOf(reader: Reader, id: string): Promise<Lineage[]> {
  const referring = (await reader.mentioning(id)).filter(
    (other) => other.id !== id && referencesOf(reader.schema, other).some(([, target]) => target === id),
  );
  const lineages = await Promise.all(referring.map((other) => reader.lineage(other)));
  return lineages.filter((lineage) => !!lineage).sort((a, b) => (a.folder.id < b.folder.id ? -1 : 1));
}

/** The properties by which a node refers to `id`, in the variants that the caller may see. */
export function referringProperties(context: ReadContext, referrer: Lineage, id: string): string[] {
  const references = referencesOf(context.reader.schema, referrer.folder, readableVariants(context, referrer));
  return references.filter(([, target]) => target === id).map(([key]) => key);
}

export async function requireUnused(context: ReadContext, file: Lineage): Promise<void> {
  const { id } = file.folder;
  const referrers = await referrersOf(context.reader, id);
  if (referrers.length === 0) return;
  const known = referrers.find((referrer) => referringProperties(context, referrer, id).length > 0);
  const who = known ? pathOf(known) : 'Another node';
  throw new FoldexError('in_use', `${who} refers to ${pathOf(file)}. Change that first, or ask for "force".`);
}
