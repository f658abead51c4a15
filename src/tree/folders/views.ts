import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { escapeTitle } from '../../text/title-path.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { FOLDERS_ONLY, kindOf } from '../model/kinds.ts';
import { foldersOf, type Lineage, propertiesOf, variantAt } from '../model/lineage.ts';
import type { Folder, Variant } from '../model/model.ts';
import type { FolderView } from '../model/responses.ts';
import { jsonBytes } from '../model/sizes.ts';
import { isShown, maySeeVariant, readablePoints } from '../permissions/visibility.ts';
import { fileView } from './file-view.ts';
import { folderNotFound } from './locate.ts';

/** The folder as callers get it. It must be visible at `point`. Concurrent calls share one query. */
export async function viewOf(
  reader: Reader,
  lineage: Lineage,
  point: Point,
  childKinds = FOLDERS_ONLY,
): Promise<FolderView> {
  const { folder } = lineage;
  const variant = shownVariant(folder, point);
  const line = foldersOf(lineage).map((at) => ({ id: at.id, name: at.name, title: shownVariant(at, point).title }));
  return {
    id: folder.id,
    externalId: folder.externalId,
    parentId: folder.parentId,
    kind: kindOf(folder),
    type: folder.type,
    version: folder.version,
    name: folder.name,
    path: line.map(({ name }) => `/${name}`).join(''),
    title: variant.title,
    titlePath: line.map(({ title }) => `/${escapeTitle(title)}`).join(''),
    aliases: [...(variant.aliases ?? [])],
    slug: variant.slug,
    url: urlOf(reader.schema, lineage, point),
    ancestors: line.slice(0, -1),
    dim: { ...point.dim },
    variant: { ...reader.schema.space.dimOf(variant.key) },
    properties: propertiesOf(folder, variant),
    ...(variant.file && { file: await fileView(reader, folder, variant, variant.file) }),
    hasChildren: await reader.hasChildren(folder, point, childKinds),
    createdAt: folder.createdAt,
    updatedAt: folder.updatedAt,
  };
}

export function viewsOf(
  reader: Reader,
  lineages: readonly Lineage[],
  point: Point,
  childKinds = FOLDERS_ONLY,
): Promise<FolderView[]> {
  return Promise.all(lineages.map((lineage) => viewOf(reader, lineage, point, childKinds)));
}

export function urlOf(schema: Schema, lineage: Lineage, point: Point): string | null {
  const prefix = schema.prefixes.get(point);
  if (!prefix) return null;
  return foldersOf(lineage).reduce((url, folder) => `${url}/${shownVariant(folder, point).slug}`, prefix.text);
}

/** At `dim=none`, an ancestor may lack a neutral variant; its first one stands in. */
export function shownVariant(folder: Folder, point: Point): Variant {
  return variantAt(folder, point) ?? (folder.variants[0] as Variant);
}

/**
 * The answer to a write: the folder at the context's point, or else at one where the caller can read it. Without such a
 * point the write is refused, since the answer would show a variant that the caller may not see.
 */
export function viewAfterWrite(context: ReadContext, lineage: Lineage, ref = lineage.folder.id): Promise<FolderView> {
  const point = isShown(context, lineage) ? context.point : (readablePoints(context, lineage)[0] ?? context.point);
  const isReadable =
    isShown({ ...context, point }, lineage) || maySeeVariant(context, lineage, shownVariant(lineage.folder, point).key);
  if (!isReadable) throw folderNotFound(ref);
  return viewOf(context.reader, lineage, point);
}

/** About the bytes that a folder's view spends on these ancestors, in its paths, its address and its list of them. */
export function ancestryBytes(parent: Lineage | null, point: Point): number {
  return foldersOf(parent).reduce(
    (sum, at) => sum + 70 + 2 * shownVariant(at, point).title.length + 3 * at.name.length,
    1,
  );
}

/** About the size of a folder's view. */
export function viewBytes({ titlePath, path, ancestors, properties, aliases }: FolderView): number {
  return (
    400 + 70 * ancestors.length + 2 * titlePath.length + 3 * path.length + jsonBytes(properties) + jsonBytes(aliases)
  );
}
