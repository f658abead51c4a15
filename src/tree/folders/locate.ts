import { FoldexError, quote } from '../../common/errors.ts';
import { isUuid } from '../../common/ids.ts';
import type { Point } from '../../dimensions/space.ts';
import { comparableTitle, splitTitles } from '../../text/title-path.ts';
import type { Reader } from '../db/reader.ts';
import { below, isVisible, type Lineage, pathOf, variantAt, visiblePoints } from '../model/lineage.ts';
import { type Action, type Caller, may } from '../permissions/caller.ts';
import { hasTitle } from '../rules/sibling-rules.ts';

/** Who looks at the tree, and at which point. */
export interface ReadContext<R extends Reader = Reader> {
  readonly reader: R;
  readonly caller: Caller;
  readonly point: Point;
}

/** The live folder that an id, a variant's identifier or a path names, with no regard to rights or points. */
export async function findFolder(reader: Reader, ref: string): Promise<Lineage | undefined> {
  if (isUuid(ref)) {
    const id = ref.toLowerCase();
    const found = (await reader.lineage(id)) ?? (await reader.byIdentifier(ref));
    if (found) return found;
  }
  let lineage: Lineage | null = null;
  for (const name of ref.split('/').filter(Boolean)) {
    const child = await reader.childNamed(lineage?.folder.id ?? null, name);
    if (!child) return ref.includes('/') ? undefined : reader.byIdentifier(ref);
    lineage = below(lineage, child);
  }
  return lineage ?? undefined;
}

/** All folders with this title path at `point`; for a path that runs out, those at its last level that exists. */
export async function followTitles(
  reader: Reader,
  point: Point,
  titles: string[],
): Promise<{ found: Lineage[]; depth: number }> {
  let found: Lineage[] = [];
  for (const [depth, title] of titles.entries()) {
    const next: Lineage[] = [];
    for (const parent of depth === 0 ? [null] : found) {
      const siblings = await reader.siblings(parent?.folder.id ?? null, comparableTitle(title));
      next.push(...siblings.filter((child) => hasTitle(child, point, title)).map((child) => below(parent, child)));
    }
    if (next.length === 0) return { found, depth };
    found = next;
  }
  return { found, depth: titles.length };
}

export async function requireTitlePath(scope: ReadContext, titlePath: string): Promise<Lineage> {
  const titles = splitTitles(titlePath);
  const { found, depth } = await followTitles(scope.reader, scope.point, titles);
  const only = theOnly(depth === titles.length ? found.filter((lineage) => canRead(scope, lineage)) : [], titlePath);
  if (!only) throw folderNotFound(titlePath);
  return only;
}

export function theOnly(found: Lineage[], titlePath: string): Lineage | undefined {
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

/** Visible at the scope's point. At `dim=none` that asks for a neutral variant of the folder alone. */
export function isShown({ reader, point }: ReadContext, lineage: Lineage): boolean {
  return reader.schema.prefixes.has(point) ? isVisible(lineage, point) : !!variantAt(lineage.folder, point);
}

export function canRead(scope: ReadContext, lineage: Lineage): boolean {
  return isShown(scope, lineage) && may(scope.caller, 'read', lineage, scope.point);
}

export function readablePoints({ reader, caller }: ReadContext, lineage: Lineage): Point[] {
  return visiblePoints(lineage, reader.schema.space).filter((point) => may(caller, 'read', lineage, point));
}

/** A folder that the caller may know of, although it may not be visible at the point. All others are "not found". */
export async function requireFolder(scope: ReadContext, ref: string): Promise<Lineage> {
  return requireKnown(scope, await findFolder(scope.reader, ref), ref);
}

export function requireKnown(scope: ReadContext, lineage: Lineage | undefined, ref: string): Lineage {
  const { caller, point } = scope;
  if (lineage && may(caller, 'read', lineage, point)) {
    // Whoever may give the folder its first title here has to be able to name it.
    const mayStart = may(caller, 'retitle', lineage, point) || may(caller, 'adopt', lineage, point);
    if (mayStart || isShown(scope, lineage) || readablePoints(scope, lineage).length > 0) return lineage;
  }
  throw folderNotFound(ref);
}

export async function requireVisible(scope: ReadContext, ref: string): Promise<Lineage> {
  return requireShown(scope, await requireFolder(scope, ref), ref);
}

export function requireShown(scope: ReadContext, lineage: Lineage, ref: string): Lineage {
  if (isShown(scope, lineage)) return lineage;
  const points = readablePoints(scope, lineage);
  if (points.length === 0 && !scope.caller.admin) throw folderNotFound(ref);
  const elsewhere =
    points
      .slice(0, 10)
      .map(({ label }) => label)
      .join('; ') || 'no point';
  throw new FoldexError(
    'not_in_dimension',
    `${quote(ref)} is not visible at ${scope.point.label}, but at ${elsewhere}. Give it a title there, or adopt it.`,
    { points: points.map(({ dim }) => dim) },
  );
}

/** `null` and `/` are the place of the roots. */
export async function requireParent(scope: ReadContext, ref: string | null | undefined): Promise<Lineage | null> {
  return ref === null || ref === undefined || ref === '/' ? null : requireFolder(scope, ref);
}

export function requireRight({ caller, point }: ReadContext, action: Action, lineage: Lineage | null): void {
  if (may(caller, action, lineage, point)) return;
  throw new FoldexError('forbidden', `You lack the right "${action}" there${point.key && ` at ${point.label}`}.`);
}

/** For what acts at every point. */
export function requireRightEverywhere(scope: ReadContext, action: Action, lineage: Lineage | null): void {
  if (scope.caller.admin) return;
  for (const point of scope.reader.schema.space.points) requireRight({ ...scope, point }, action, lineage);
}

export function requireAdmin({ admin }: Caller, what: string): void {
  if (!admin) throw new FoldexError('forbidden', `Only an admin may ${what}.`);
}

export function folderNotFound(ref: string): FoldexError {
  return new FoldexError('folder_not_found', `There is no folder ${quote(ref)}. Check the id or path.`);
}
