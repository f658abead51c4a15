import { z } from 'zod';
import { isUuid } from '../common/ids.ts';
import { MediaTypePattern } from '../media/settings.ts';
import { WRITE_ACTIONS } from '../tree/model/actions.ts';

export const ADMIN = 'admin';
export const ANONYMOUS = 'anonymous';

const isPath = (text: string): boolean => text === '/' || /^(\/[a-z0-9]+(-[a-z0-9]+)*)+$/.test(text);

/** Values by `mediaType` or `properties.KEY`. */
export const ItemFilter = z
  .record(z.string(), z.array(z.union([z.string().max(256), z.number(), z.boolean()])).min(1))
  .superRefine((filter, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    for (const [key, values] of Object.entries(filter)) {
      if (!/^(mediaType|properties\..+)$/.test(key)) refuse(key, 'use mediaType or properties.KEY');
      if (key === 'mediaType' && !values.every((value) => MediaTypePattern.safeParse(value).data === value))
        refuse(key, 'write media types in lower case, as in application/pdf or image/*');
    }
  });
export type ItemFilter = z.infer<typeof ItemFilter>;

const GrantSettings = z.strictObject({
  /** `write` stands for every action but `read` and `browse`. */
  actions: z.array(z.enum(['read', 'browse', 'write', ...WRITE_ACTIONS])).min(1),
  under: z
    .string()
    .refine((text) => isPath(text) || isUuid(text), 'write an id, or a path of names such as /fruit/apples')
    .default('/'),
  /** The grant holds at the points that have all the values of one of these. */
  points: z.array(z.record(z.string(), z.string())).min(1).optional(),
  /** Of the items, the grant reaches only those that have one of the values of each key. */
  only: ItemFilter.optional(),
  /** It reaches no item that has any of these values. */
  except: ItemFilter.optional(),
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
