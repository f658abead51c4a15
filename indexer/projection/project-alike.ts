import type { Point } from '../../src/dimensions/space.ts';
import type { Schema } from '../../src/schema/schema.ts';
import type { FolderDocument } from '../../src/search/document/document.ts';
import { foldersOf, type Lineage, ownVariant, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association } from '../../src/tree/model/model.ts';
import { type Inputs, project } from './project.ts';

/**
 * `project` for one node, point after point. Most markets have no variants of their own, so a point that reads the
 * same as an earlier one takes over that one's document.
 */
export function projectorOf(
  lineage: Lineage,
  associations: readonly Association[],
  schema: Schema,
): (point: Point, inputs: Inputs) => FolderDocument | null {
  /** The last document of each locale. */
  const earlier = new Map<string, { point: Point; document: FolderDocument }>();
  return (point, inputs) => {
    // A body comes from further nodes, whose variants are not compared.
    const known = inputs.body?.length ? undefined : earlier.get(point.locale);
    const isAlike = (each: Lineage): boolean => !!known && readsAlike(each, known.point, point);
    if (known && isAlike(lineage) && (inputs.links ?? []).every(({ folder }) => isAlike(folder)))
      return { ...known.document, fallback: variantAt(lineage.folder, point)?.key !== point.key };
    const document = project(lineage, associations, point, schema, inputs);
    if (document && !inputs.body?.length) earlier.set(point.locale, { point, document });
    return document;
  };
}

/** Whether both points read the same variants of a node and of its ancestors, in the same order of fallback. */
function readsAlike(lineage: Lineage, a: Point, b: Point): boolean {
  return foldersOf(lineage).every((folder) => {
    const [inA, inB] = [a, b].map(({ chain }) => chain.filter((key) => ownVariant(folder, key))) as [
      string[],
      string[],
    ];
    return inA.length === inB.length && inA.every((key, at) => key === inB[at]);
  });
}
