import { NEUTRAL } from '../../dimensions/space.ts';
import { FOLDER_TYPE } from '../../schema/node-types.ts';
import type { Schema } from '../../schema/schema.ts';
import { byCodeUnit, titleOrder } from '../../text/collation.ts';
import { foldersOf, holdsFor, type Lineage, pathOf, propertiesOf, variantAt } from '../../tree/model/lineage.ts';
import type { Association, Folder, Json, Variant } from '../../tree/model/model.ts';

/** The names that Neos.Folder lets an installation choose. */
export interface NeosKeys {
  readonly titlePropertyKey: string;
  readonly titlePathPropertyKey: string;
  readonly associationsPropertyKey: string;
}

export const NEOS_KEYS: NeosKeys = {
  titlePropertyKey: 'title',
  titlePathPropertyKey: 'titlePath',
  associationsPropertyKey: 'associations',
};

export const NEOS_FOLDER_TYPE = 'Neos.Folder:Folder';

/** A folder as Neos.Folder writes it, but for its `children`. */
export interface NeosNode {
  path: string;
  name: string;
  nodeType: string;
  variants: {
    identifier: string;
    /** PHP writes an empty map as a list. */
    dimensions: Record<string, string[]> | [];
    properties: Record<string, Json>;
  }[];
}

/** Builds the node with only the given `variants`. Associations of other folders are ignored. */
export function neosNode(
  { space }: Schema,
  lineage: Lineage,
  variants: readonly Variant[],
  associations: readonly Association[],
  keys: NeosKeys = NEOS_KEYS,
): NeosNode {
  const { folder } = lineage;
  const own = associations.filter(({ folderId }) => folderId === folder.id);
  const variantOf = (variant: Variant): NeosNode['variants'][number] => {
    const point = space.byKey(variant.key) ?? space.neutral;
    const above = foldersOf(lineage.parent).map((ancestor) => variantAt(ancestor, point)?.title ?? ancestor.name);
    const dimensions = Object.entries(space.dimOf(variant.key)).map(([name, value]) => [name, [value]]);
    const refs = new Set(own.filter((link) => holdsFor(link, variant)).map(({ ref }) => ref));
    const builtIn = {
      [keys.titlePropertyKey]: variant.title,
      [keys.titlePathPropertyKey]: `/${[...above, variant.title].join('/')}`,
      [keys.associationsPropertyKey]: [...refs].sort(byCodeUnit),
    };
    return {
      identifier: variant.identifier ?? folder.id,
      dimensions: variant.key === NEUTRAL ? [] : Object.fromEntries(dimensions),
      // The built-in keys come first in the output, and are repeated so that no property overwrites them.
      properties: { ...builtIn, ...propertiesOf(folder, variant), ...builtIn },
    };
  };
  const nodeType = folder.type === FOLDER_TYPE ? NEOS_FOLDER_TYPE : folder.type;
  return { path: pathOf(lineage), name: folder.name, nodeType, variants: variants.map(variantOf) };
}

/** Neos.Folder's usual order of children. */
export function byNaturalName(a: Pick<Folder, 'name'>, b: Pick<Folder, 'name'>): number {
  return titleOrder('und')(a.name, b.name) || byCodeUnit(a.name, b.name);
}
