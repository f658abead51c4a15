import { z } from 'zod';

const OidcSettings = z.strictObject({
  /** The `iss` of its tokens. */
  issuer: z.string().min(1),
  /** The `aud` that a token must have, so that one made for another service is refused. */
  audience: z.string().min(1),
  /** The claim that holds the audience. Cognito's access tokens have `client_id` in place of `aud`. */
  audienceClaim: z.string().min(1).default('aud'),
  /** For how long the last keys serve on while the provider cannot be reached. */
  keysGraceHours: z.number().min(0).max(720).default(24),
  /** The URL of the provider's keys. By default, its discovery document names it. */
  jwksUrl: z.url({ protocol: /^https?$/ }).optional(),
  /** A claim's name, or a path of names: joined by dots, or as a list. */
  rolesClaim: z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]).default('roles'),
  /** The claim is an object whose keys are the roles, as Zitadel's is. */
  rolesAsKeys: z.boolean().default(false),
  /** The claim that the journal records. It has to be unique to a user. */
  nameClaim: z.string().min(1).default('sub'),
});

export const AccessSettings = z
  .strictObject({
    oidc: OidcSettings.optional(),
    sessionCookie: z
      .string()
      .regex(/^[\w.-]{1,64}$/, 'use up to 64 letters, digits and "_.-"')
      .default('foldex_session'),
    /** A session that is not used for this long ends. */
    sessionIdleMinutes: z.number().positive().max(525_600).default(60),
  })
  .prefault({});

export type OidcSettings = z.infer<typeof OidcSettings>;
export type AccessSettings = z.infer<typeof AccessSettings>;
