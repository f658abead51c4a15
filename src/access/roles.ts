import { FoldexError, quote } from '../common/errors.ts';
import type { Space } from '../dimensions/space.ts';
import { ADMIN, type Roles } from '../schema/roles.ts';
import type { Reader } from '../tree/db/reader.ts';
import { findFolder } from '../tree/folders/locate.ts';
import { type Caller, type Grant, WRITE_ACTIONS } from '../tree/permissions/caller.ts';

/** The caller with the grants of the `held` roles and those they inherit. An unknown role grants nothing. */
export function callerWith(roles: Roles, name: string, held: readonly string[]): Caller {
  const reached = new Set(held);
  const grants: Grant[] = [];
  // A set's iterator also visits what is added on the way, and each role once.
  for (const role of reached) {
    const settings = Object.hasOwn(roles, role) ? roles[role] : undefined;
    for (const other of settings?.inherits ?? []) reached.add(other);
    for (const { actions, under, ...limits } of settings?.grants ?? []) {
      const expanded = actions.flatMap((action) => (action === 'write' ? WRITE_ACTIONS : action));
      grants.push({ actions: [...new Set(expanded)], under: under.toLowerCase(), ...limits });
    }
  }
  const places = Object.values(roles).flatMap((role) => role.grants.map(({ under }) => under));
  const guardedPaths = [...new Set(places.filter((under) => under.startsWith('/') && under !== '/'))];
  return { name, admin: reached.has(ADMIN), grants, guardedPaths };
}

export function unknownRoles(roles: Roles, names: readonly string[]): string[] {
  return names.filter((name) => name !== ADMIN && !Object.hasOwn(roles, name));
}

export function requireRoles(roles: Roles, wanted: readonly string[]): void {
  const [unknown] = unknownRoles(roles, wanted);
  if (unknown === undefined) return;
  const cure = `The roles are: ${[ADMIN, ...Object.keys(roles)].join(', ')}. Declare others under "roles" in the settings file.`;
  throw new FoldexError('invalid_request', `There is no role ${quote(unknown)}. ${cure}`);
}

/** Refuses a grant for a point that does not exist, since it would never hold. */
export function requireGrantedPoints(roles: Roles, space: Space): void {
  const [fault] = missingPoints(roles, space);
  if (fault) throw new FoldexError('invalid_settings', `${fault} Use the names and values under "dimensions".`);
}

/** A sentence for each recorded grant that has no effect, because its folder or its point does not exist. */
export async function ineffectiveGrants(reader: Reader): Promise<string[]> {
  const { space, record } = reader.schema;
  const faults = missingPoints(record.roles ?? {}, space);
  for (const [name, { grants }] of Object.entries(record.roles ?? {})) {
    for (const under of new Set(grants.map((grant) => grant.under))) {
      if (under === '/' || (await findFolder(reader, under))) continue;
      faults.push(`roles.${name}: there is no folder ${quote(under)}, so the grant on it has no effect.`);
    }
  }
  return faults;
}

function missingPoints(roles: Roles, space: Space): string[] {
  return Object.entries(roles).flatMap(([name, { grants }]) =>
    grants
      .flatMap(({ points }) => points ?? [])
      .filter(
        (dim) => !space.points.some((point) => Object.entries(dim).every(([key, value]) => point.dim[key] === value)),
      )
      .map((dim) => `roles.${name}: no point has ${JSON.stringify(dim)}.`),
  );
}
