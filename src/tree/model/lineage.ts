import type { Point, Space } from '../../dimensions/space.ts';
import { joinTitles } from '../../text/title-path.ts';
import type { Association, Folder, Properties, Variant } from './model.ts';

/** A folder with its ancestors. Siblings that were read together share their `parent`. */
export interface Lineage {
  readonly folder: Folder;
  readonly parent: Lineage | null;
  /** 1 for a root. */
  readonly depth: number;
}

export function below(parent: Lineage | null, folder: Folder): Lineage {
  return { folder, parent, depth: (parent?.depth ?? 0) + 1 };
}

/** From the root down to the folder itself. */
export function foldersOf(lineage: Lineage | null): Folder[] {
  const folders: Folder[] = [];
  for (let at = lineage; at; at = at.parent) folders.push(at.folder);
  return folders.reverse();
}

export function pathOf(lineage: Lineage | null): string {
  return `/${foldersOf(lineage)
    .map((folder) => folder.name)
    .join('/')}`;
}

export function titlePathOf(lineage: Lineage | null, point: Point): string {
  return joinTitles(foldersOf(lineage).map((folder) => variantAt(folder, point)?.title ?? folder.name));
}

/** Whether the folder is `ancestorId` or lies below it. */
export function isWithin(lineage: Lineage | null, ancestorId: string): boolean {
  for (let at = lineage; at; at = at.parent) if (at.folder.id === ancestorId) return true;
  return false;
}

/** The variant that a read at `point` takes. */
export function variantAt<V extends Pick<Variant, 'key'>>(
  folder: { variants: readonly V[] },
  point: Point,
): V | undefined {
  for (const key of point.chain) {
    for (const variant of folder.variants) if (variant.key === key) return variant;
  }
  return undefined;
}

export function ownVariant(folder: Pick<Folder, 'variants'>, key: string): Variant | undefined {
  return folder.variants.find((variant) => variant.key === key);
}

/** Whether the folder and all its ancestors have a variant at `point`. True for `null`, the parent of the roots. */
export function isVisible(lineage: Lineage | null, point: Point): boolean {
  for (let at = lineage; at; at = at.parent) if (!variantAt(at.folder, point)) return false;
  return true;
}

export function visiblePoints(lineage: Lineage | null, space: Space): Point[] {
  return space.points.filter((point) => isVisible(lineage, point));
}

export function propertiesOf(folder: Folder, variant: Variant): Properties {
  return { ...variant.properties, ...folder.shared };
}

/** Whether an association holds where `variant` is read. */
export function holdsFor(association: Association, variant: Variant): boolean {
  return association.key === null || association.key === variant.key;
}
