import { FoldexError, quote } from '../common/errors.ts';
import type { Space } from '../dimensions/space.ts';
import { type Caller, type Grant, WRITE_ACTIONS } from '../tree/permissions/caller.ts';
import { ADMIN, type Roles } from './settings.ts';

/** What the holder of these roles may do. A role that the settings lack grants nothing. */
export function callerWith(roles: Roles, name: string, held: readonly string[]): Caller {
  const reached = new Set(held);
  const grants: Grant[] = [];
  // A set's iterator also visits what is added on the way, and each role once.
  for (const role of reached) {
    const settings = Object.hasOwn(roles, role) ? roles[role] : undefined;
    for (const other of settings?.inherits ?? []) reached.add(other);
    for (const { actions, under, points } of settings?.grants ?? []) {
      const expanded = actions.flatMap((action) => (action === 'write' ? WRITE_ACTIONS : action));
      grants.push({ actions: [...new Set(expanded)], under: under.toLowerCase(), ...(points && { points }) });
    }
  }
  const places = Object.values(roles).flatMap((role) => role.grants.map(({ under }) => under));
  const guardedPaths = [...new Set(places.filter((under) => under.startsWith('/') && under !== '/'))];
  return { name, admin: reached.has(ADMIN), grants, guardedPaths };
}

export function requireRoles(roles: Roles, wanted: readonly string[]): void {
  const known = [ADMIN, ...Object.keys(roles)];
  const unknown = wanted.find((role) => !known.includes(role));
  if (unknown === undefined) return;
  const cure = `The roles are: ${known.join(', ')}. Declare others under "roles" in the settings file.`;
  throw new FoldexError('invalid_request', `There is no role ${quote(unknown)}. ${cure}`);
}

/** A grant for a point that does not exist would silently never hold. */
export function requireGrantedPoints(roles: Roles, space: Space): void {
  for (const [name, { grants }] of Object.entries(roles)) {
    for (const dim of grants.flatMap(({ points }) => points ?? [])) {
      const pairs = Object.entries(dim);
      if (space.points.some((point) => pairs.every(([key, value]) => point.dim[key] === value))) continue;
      const cure = 'Use the names and values under "dimensions".';
      throw new FoldexError('invalid_settings', `roles.${name}: no point has ${JSON.stringify(dim)}. ${cure}`);
    }
  }
}
