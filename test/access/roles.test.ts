import { expect, it } from 'vitest';
import { callerWith, requireGrantedPoints } from '../../src/access/roles.ts';
import { parse } from '../../src/common/parse.ts';
import { Space } from '../../src/dimensions/space.ts';
import { Roles } from '../../src/schema/roles.ts';
import { WRITE_ACTIONS } from '../../src/tree/permissions/caller.ts';
import { LANGUAGES } from '../support/backends.ts';

it('gathers inherited grants once, also in a ring, and guards the paths of all roles', () => {
  const roles = Roles.parse({
    a: { inherits: ['b'], grants: [{ actions: ['write', 'move'], under: '/a' }] },
    b: { inherits: ['a'], grants: [{ actions: ['read'] }] },
    c: { inherits: ['admin'], grants: [{ actions: ['read'], under: '/c' }] },
  });
  expect(callerWith(roles, 'x', ['a'])).toEqual({
    name: 'x',
    admin: false,
    grants: [
      { actions: WRITE_ACTIONS, under: '/a' },
      { actions: ['read'], under: '/' },
    ],
    guardedPaths: ['/a', '/c'],
  });
  expect(callerWith(roles, 'x', ['c']).admin).toBe(true);
});

it.for([
  [{ admin: {} }, 'admin: this role is built in'],
  [{ a: { inherits: ['b'] } }, 'a.inherits: there is no role "b"'],
  [{ a: { grants: [{ actions: ['read'], under: '/Fruit/' }] } }, 'a.grants.0.under: write an id, or a path'],
  [{ a: { grants: [{ actions: ['read'], below: '/a' }] } }, 'a.grants.0.below: unknown key'],
] as const)('refuses the roles %j', ([roles, message]) => {
  expect(() => parse(Roles, roles)).toThrow(message);
});

it('refuses a grant for a point that does not exist', () => {
  const roles = Roles.parse({ a: { grants: [{ actions: ['read'], points: [{ language: 'fr' }] }] } });
  expect(() => requireGrantedPoints(roles, new Space(LANGUAGES.dimensions))).toThrow(
    'roles.a: no point has {"language":"fr"}',
  );
});
