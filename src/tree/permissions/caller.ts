import type { Dim, Point } from '../../dimensions/space.ts';
import { WRITE_ACTIONS } from '../model/actions.ts';
import { isWithin, type Lineage, pathOf } from '../model/lineage.ts';
import { isLive } from '../model/schedules.ts';
import { admits, type Narrowing } from './item-filters.ts';

export { WRITE_ACTIONS };

export type Action = 'read' | 'browse' | (typeof WRITE_ACTIONS)[number];

export interface Grant extends Narrowing {
  readonly actions: readonly Action[];
  /** An id or a path. `/` is the whole tree, and the only grant that reaches the place of the roots. */
  readonly under: string;
  /** The grant holds at points that have all the values of one of these. Without it, everywhere. */
  readonly points?: readonly Dim[];
}

/** Who asks, and what they may do. It is plain JSON, so a job can carry it. */
export interface Caller {
  /** Recorded in the journal. */
  readonly name: string;
  readonly admin: boolean;
  readonly grants: readonly Grant[];
  /** Every path that any role's grant names. Only `admin` may change which folder lies on one. */
  readonly guardedPaths: readonly string[];
  /** Set by `viewerOf` for a read in the live view: the caller has no right on what is not live at this time. */
  readonly liveAt?: string;
  /** Set by `viewerOf` for a caller who reads by the right `browse`, and so sees no private property. */
  readonly isPublic?: boolean;
}

export function adminCaller(name: string): Caller {
  return { name, admin: true, grants: [], guardedPaths: [] };
}

/** The grants that allow `action` at `point`. The neutral point needs a grant without `points`. */
export function grantsAt(caller: Caller, action: Action, point: Point): Grant[] {
  const holdsAt = (dim: Dim): boolean => Object.entries(dim).every(([name, value]) => point.dim[name] === value);
  return caller.grants.filter(({ actions, points }) => actions.includes(action) && (!points || points.some(holdsAt)));
}

/** The `under` of each of those grants. */
export function scopesOf(caller: Caller, action: Action, point: Point): string[] {
  return caller.admin ? ['/'] : grantsAt(caller, action, point).map(({ under }) => under);
}

/** Whether a right on a folder may not reach all the items below it. */
export function isNarrowed({ admin, grants }: Caller, action: Action): boolean {
  return !admin && grants.some(({ actions, only, except }) => (only || except) && actions.includes(action));
}

/** Whether the caller has a right on a folder at a point. `null` stands for the parent of the roots. */
export function may(caller: Caller, action: Action, lineage: Lineage | null, point: Point): boolean {
  if (caller.liveAt !== undefined && !isLive(lineage, point, caller.liveAt)) return false;
  return (
    caller.admin ||
    grantsAt(caller, action, point).some(
      ({ under, ...narrowing }) =>
        (under.startsWith('/') ? isPathWithin(pathOf(lineage), under) : isWithin(lineage, under)) &&
        admits(narrowing, lineage, point),
    )
  );
}

export function isPathWithin(path: string, ancestor: string): boolean {
  return ancestor === '/' || path === ancestor || path.startsWith(`${ancestor}/`);
}
