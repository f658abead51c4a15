import { z } from 'zod';

const OWN_PATH = /^\/(v1|neos|docs|assets|healthz|readyz|metrics)(\/|$)/i;

const Origin = z
  .string()
  .refine((text) => URL.canParse(text) && new URL(text).origin === text, 'write an origin, as in https://example.com');

export const HttpSettings = z
  .strictObject({
    /** The path below which a proxy offers the service, such as `/foldex`. */
    basePath: z
      .string()
      .regex(/^(\/[\w~-][\w.~-]*)*\/?$/, 'write a path such as /foldex')
      .refine((path) => !OWN_PATH.test(path), 'the service has a route that starts like this; choose another path')
      .transform((path) => path.replace(/\/$/, ''))
      .default(''),
    /** The origins whose pages may call the API. */
    cors: z.array(Origin).default([]),
    /** Whose `X-Forwarded-*` headers count: a number of hops, or addresses, subnets and `loopback`. */
    trustedProxies: z.union([z.int().min(0), z.array(z.string())]).default([]),
    /** For each caller, in each process. `burst` is `perSecond` unless given. */
    rateLimit: z.strictObject({ perSecond: z.number().positive(), burst: z.int().min(1).optional() }).optional(),
    /** Requests that a process works on at once. Further ones get `overloaded`. */
    maxRequests: z.int().min(1).default(1000),
    /** Long polls and event streams that a process holds at once, beside `maxRequests`. */
    maxListeners: z.int().min(1).default(1000),
    /** Reads without `dim` follow the `Accept-Language` header. */
    acceptLanguage: z.boolean().default(false),
    /** `/metrics` needs no token. */
    publicMetrics: z.boolean().default(false),
  })
  .prefault({});

export type HttpSettings = z.infer<typeof HttpSettings>;
