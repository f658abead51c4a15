import { FoldexError, quote } from '../../common/errors.ts';
import { isUuid } from '../../common/ids.ts';
import type { Point } from '../../dimensions/space.ts';
import { splitTitles } from '../../text/title-path.ts';
import type { ReadContext, Reader } from '../db/reader.ts';
import { NODE_KINDS, type NodeKind } from '../model/kinds.ts';
import { below, type Lineage, pathOf } from '../model/lineage.ts';
import { may } from '../permissions/caller.ts';
import { mayStartVariant } from '../permissions/rights.ts';
import { canRead, isShown, readablePoints } from '../permissions/visibility.ts';
import { childrenTitled } from '../rules/sibling-rules.ts';

const EXTERNAL_ID = 'externalId:';

/** The folder that an id, a variant's identifier, a path or `externalId:VALUE` names, whatever the rights or points. */
export async function findFolder(reader: Reader, ref: string): Promise<Lineage | undefined> {
  const known = ref.startsWith(EXTERNAL_ID) && (await reader.byAnyExternalId(ref.slice(EXTERNAL_ID.length)));
  if (known) return known;
  if (isUuid(ref)) {
    const id = ref.toLowerCase();
    const found = (await reader.lineage(id)) ?? (await reader.byIdentifier(ref));
    if (found) return found;
  }
  const lineage = await reader.byPath(ref.split('/').filter(Boolean));
  return lineage ?? (ref.includes('/') ? undefined : reader.byIdentifier(ref));
}

/**
 * All nodes with this title path at `point`; for a path that runs out, those at its last level that exists.
 * A step names nodes of the `otherKinds` only where it names no folder.
 */
export async function followTitles(
  reader: Reader,
  point: Point,
  titles: string[],
  otherKinds: readonly NodeKind[] = [],
): Promise<{ found: Lineage[]; depth: number }> {
  let found: Lineage[] = [];
  for (const [depth, title] of titles.entries()) {
    const next: Lineage[] = [];
    for (const parent of depth === 0 ? [null] : found) {
      const parentId = parent?.folder.id ?? null;
      let children = await childrenTitled(reader, parentId, point, title);
      if (children.length === 0 && otherKinds.length > 0)
        children = await childrenTitled(reader, parentId, point, title, otherKinds);
      for (const child of children) next.push(below(parent, child));
    }
    if (next.length === 0) return { found, depth };
    found = next;
  }
  return { found, depth: titles.length };
}

export async function requireTitlePath(context: ReadContext, titlePath: string): Promise<Lineage> {
  const titles = splitTitles(titlePath);
  const { found, depth } = await followTitles(context.reader, context.point, titles, NODE_KINDS);
  const only = requireUnambiguous(
    depth === titles.length ? found.filter((lineage) => canRead(context, lineage)) : [],
    titlePath,
  );
  if (!only) throw folderNotFound(titlePath);
  return only;
}

export function requireUnambiguous(found: Lineage[], titlePath: string): Lineage | undefined {
  if (found.length <= 1) return found[0];
  const candidates = found.slice(0, 100).map((lineage) => ({ id: lineage.folder.id, path: pathOf(lineage) }));
  const paths = candidates
    .slice(0, 10)
    .map(({ path }) => path)
    .join(', ');
  throw new FoldexError(
    'ambiguous_title_path',
    `${quote(titlePath)} fits several folders: ${paths}. Use an id or a path.`,
    { candidates },
  );
}

/** A folder that the caller may know of, although it may not be visible at the point. All others are "not found". */
export async function requireFolder(context: ReadContext, ref: string): Promise<Lineage> {
  return requireKnown(context, await findFolder(context.reader, ref), ref);
}

export function requireKnown(context: ReadContext, lineage: Lineage | undefined, ref: string): Lineage {
  if (lineage && may(context.caller, 'read', lineage, context.point)) {
    if (mayStartVariant(context, lineage) || isShown(context, lineage) || readablePoints(context, lineage).length > 0)
      return lineage;
  }
  throw folderNotFound(ref);
}

export async function requireVisible(context: ReadContext, ref: string): Promise<Lineage> {
  return requireShown(context, await requireFolder(context, ref), ref);
}

export function requireShown(context: ReadContext, lineage: Lineage, ref: string): Lineage {
  if (isShown(context, lineage)) return lineage;
  const points = readablePoints(context, lineage);
  if (points.length === 0 && !context.caller.admin) throw folderNotFound(ref);
  const elsewhere =
    points
      .slice(0, 10)
      .map(({ label }) => label)
      .join('; ') || 'no point';
  throw new FoldexError(
    'not_in_dimension',
    `${quote(ref)} is not visible at ${context.point.label}, but at ${elsewhere}. Give it a title there, or adopt it.`,
    { points: points.map(({ dim }) => dim) },
  );
}

/** The parent that a request names; `null` when it asks for a root, by `null` or `/`. */
export async function requireParent(context: ReadContext, ref: string | null | undefined): Promise<Lineage | null> {
  return ref === null || ref === undefined || ref === '/' ? null : requireFolder(context, ref);
}

export function folderNotFound(ref: string): FoldexError {
  return new FoldexError('folder_not_found', `There is no folder ${quote(ref)}. Check the id or path.`);
}
