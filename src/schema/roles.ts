import { z } from 'zod';
import { isUuid } from '../common/ids.ts';
import { WRITE_ACTIONS } from '../tree/model/actions.ts';

export const ADMIN = 'admin';
export const ANONYMOUS = 'anonymous';

const isPath = (text: string): boolean => text === '/' || /^(\/[a-z0-9]+(-[a-z0-9]+)*)+$/.test(text);

const GrantSettings = z.strictObject({
  /** `write` stands for every action but `read` and `browse`. */
  actions: z.array(z.enum(['read', 'browse', 'write', ...WRITE_ACTIONS])).min(1),
  under: z
    .string()
    .refine((text) => isPath(text) || isUuid(text), 'write an id, or a path of names such as /fruit/apples')
    .default('/'),
  /** The grant holds at the points that have all the values of one of these. */
  points: z.array(z.record(z.string(), z.string())).min(1).optional(),
});

const RoleSettings = z.strictObject({
  inherits: z.array(z.string()).default([]),
  grants: z.array(GrantSettings).default([]),
});

export const Roles = z.record(z.string().min(1).max(128), RoleSettings).superRefine((roles, context) => {
  const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
  if (Object.hasOwn(roles, ADMIN)) refuse([ADMIN], 'this role is built in; choose another name');
  for (const [name, { inherits }] of Object.entries(roles)) {
    for (const other of inherits.filter((other) => other !== ADMIN && !Object.hasOwn(roles, other))) {
      refuse([name, 'inherits'], `there is no role "${other}"`);
    }
  }
});

export type Roles = z.infer<typeof Roles>;
