import type { Schema } from '../../schema/schema.ts';
import { type Folder, type Json, type Properties, propertyOf } from '../model/model.ts';

/** The ids in the folder's properties of type `reference`, in all its variants. */
export function referencesOf({ types }: Schema, folder: Folder): [key: string, id: string][] {
  return [...types.of(folder.type).properties].flatMap(([key, { type }]) => {
    if (type !== 'reference') return [];
    const values = [folder.shared, ...folder.variants.map(({ properties }) => properties)].flatMap(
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
