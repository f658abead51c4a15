import type { Dim, Point } from '../../dimensions/space.ts';
import { WRITE_ACTIONS } from '../model/actions.ts';
import { isWithin, type Lineage, pathOf } from '../model/lineage.ts';
import { isLive } from '../model/schedules.ts';

export { WRITE_ACTIONS };

export type Action = 'read' | 'browse' | (typeof WRITE_ACTIONS)[number];

export interface Grant {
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

/** The `under` of every grant that allows `action` at `point`. The neutral point needs a grant without `points`. */
export function scopesOf(caller: Caller, action: Action, point: Point): string[] {
  if (caller.admin) return ['/'];
  const holdsAt = (dim: Dim): boolean => Object.entries(dim).every(([name, value]) => point.dim[name] === value);
  return caller.grants
    .filter(({ actions, points }) => actions.includes(action) && (!points || points.some(holdsAt)))
    .map(({ under }) => under);
}

/** Whether the caller has a right on a folder at a point. `null` stands for the parent of the roots. */
export function may(caller: Caller, action: Action, lineage: Lineage | null, point: Point): boolean {
  if (caller.liveAt !== undefined && !isLive(lineage, point, caller.liveAt)) return false;
  return (
    caller.admin ||
    scopesOf(caller, action, point).some((under) =>
      under.startsWith('/') ? isPathWithin(pathOf(lineage), under) : isWithin(lineage, under),
    )
  );
}

export function isPathWithin(path: string, ancestor: string): boolean {
  return ancestor === '/' || path === ancestor || path.startsWith(`${ancestor}/`);
}
