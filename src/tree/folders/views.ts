import type { Point } from '../../dimensions/space.ts';
import { NEUTRAL } from '../../dimensions/space.ts';
import { propertiesAt } from '../../schema/properties.ts';
import type { Schema } from '../../schema/schema.ts';
import { escapeTitle } from '../../text/title-path.ts';
import type { ReadContext } from '../db/reader.ts';
import { FOLDERS_ONLY, kindOf } from '../model/kinds.ts';
import { foldersOf, type Lineage, variantAt } from '../model/lineage.ts';
import type { Folder, Schedule, Variant } from '../model/model.ts';
import type { FolderView, ScheduleView } from '../model/responses.ts';
import { isLive, scheduleAt } from '../model/schedules.ts';
import { jsonBytes } from '../model/sizes.ts';
import { hasReadableChild, hidesItems } from '../permissions/readable-children.ts';
import { isShown, maySeeVariant, readablePoints, readableProperties } from '../permissions/visibility.ts';
import { hasChildrenInView } from '../schedules/live-children.ts';
import { fileView } from './file-view.ts';
import { folderNotFound } from './locate.ts';

/** The folder as callers get it. It must be visible at the point. Concurrent calls share one query. */
export async function viewOf(context: ReadContext, lineage: Lineage, childKinds = FOLDERS_ONLY): Promise<FolderView> {
  const { reader, caller, point } = context;
  const { space, types, prefixes } = reader.schema;
  const { folder } = lineage;
  const variant = shownVariant(folder, point);
  let url = prefixes.get(point)?.text ?? null;
  const line = foldersOf(lineage).map((at) => {
    const { title, slug } = shownVariant(at, point);
    if (url !== null) url += `/${slug}`;
    return { id: at.id, name: at.name, title, url };
  });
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
    url,
    ancestors: line.slice(0, -1),
    dim: { ...point.dim },
    variant: { ...space.dimOf(variant.key) },
    properties: readableProperties(context, folder, propertiesAt(types.of(folder.type), folder, variant, point)),
    ...(variant.file && { file: await fileView(reader, folder, variant, variant.file) }),
    hasChildren: await (hidesItems(caller, childKinds)
      ? hasReadableChild(context, lineage, childKinds)
      : hasChildrenInView(context, folder, childKinds)),
    live: isLive(lineage, point, caller.liveAt ?? new Date().toISOString()),
    schedule: scheduleView(reader.schema, scheduleAt(folder, point)),
    createdAt: folder.createdAt,
    updatedAt: folder.updatedAt,
  };
}

export function viewsOf(
  context: ReadContext,
  lineages: readonly Lineage[],
  childKinds = FOLDERS_ONLY,
): Promise<FolderView[]> {
  return Promise.all(lineages.map((lineage) => viewOf(context, lineage, childKinds)));
}

export function scheduleView({ space }: Schema, schedule: Schedule | undefined): ScheduleView | null {
  if (!schedule) return null;
  const { key, hidden = false, from = null, until = null } = schedule;
  return { hidden, from, until, ...(key !== NEUTRAL && { dim: { ...space.dimOf(key) } }) };
}

/** The view with only the fields that were asked for. Its type stays, for the callers who ask for all. */
export function withFields(view: FolderView, fields: readonly string[] | undefined): FolderView {
  if (!fields) return view;
  const kept = Object.entries(view).filter(
    ([field]) => field === 'id' || field === 'refCount' || fields.includes(field),
  );
  return Object.fromEntries(kept) as FolderView;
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
  return viewOf({ ...context, point }, lineage);
}

/** About the bytes that a folder's view spends on these ancestors, in its paths, its address and its list of them. */
export function ancestryBytes(parent: Lineage | null, point: Point): number {
  return foldersOf(parent).reduce((sum, at, index, { length }) => {
    const { title, slug } = shownVariant(at, point);
    return sum + 80 + 2 * title.length + 3 * at.name.length + (length - index) * slug.length;
  }, 1);
}

/** About the size of a folder's view. */
export function viewBytes({ titlePath, path, ancestors, properties, aliases }: FolderView): number {
  return (
    400 +
    ancestors.reduce((sum, { url }) => sum + 80 + (url?.length ?? 0), 0) +
    2 * titlePath.length +
    3 * path.length +
    jsonBytes(properties) +
    jsonBytes(aliases)
  );
}
