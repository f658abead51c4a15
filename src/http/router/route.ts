import type { Request } from 'express';
import type { z } from 'zod';
import type { ErrorCode } from '../../common/errors.ts';
import type { Written } from '../../tree/db/tree.ts';
import type { Audience } from '../middleware/authenticator.ts';
import type { Call } from './call.ts';

/** An answer that is not one JSON value: its media types. */
export interface Media {
  readonly media: readonly string[];
}

/** What a handler answers. One that has written to `call.res` itself returns nothing. */
export interface Reply {
  /** Default: 200 with a body, 204 without. */
  readonly status?: number;
  readonly body?: unknown;
  /** The journal position of a write. */
  readonly seq?: number;
  readonly location?: string;
}

/** One operation. Its schemas check requests, and make the OpenAPI document and the client's types. */
export interface Route<Params = unknown, Query = unknown, Body = unknown> {
  readonly method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** With `{name}` for each of `params`. */
  readonly path: string;
  readonly summary: string;
  readonly description?: string;
  /** Default `caller`. `anyone` passes no check at all. */
  readonly audience?: Audience | 'anyone';
  readonly params?: z.ZodType<Params> & z.ZodObject;
  /** The query's parameters but `dim`, which every route takes. */
  readonly query?: z.ZodType<Query> & z.ZodObject;
  readonly body?: z.ZodType<Body>;
  /** An example of the body. */
  readonly example?: object;
  readonly traits?: readonly Trait[];
  readonly answers: Partial<Record<200 | 201 | 202 | 204, z.ZodType | Media | null>>;
  /** The route's error codes, beside the general ones such as `invalid_request` and `forbidden`. */
  readonly refusals?: readonly ErrorCode[];
  /** Whether a request is a long poll or a stream. It counts against `maxListeners`, and keeps no session alive. */
  listens?(req: Request): boolean;
  handle(call: Call<Params, Query, Body>): Promise<Reply | undefined>;
}

/**
 * - `point`: `dim` matters.
 * - `view`: it takes `view`, and reads as `call.viewer`. Only these routes are open to a caller who only browses.
 * - `cached`: its answer has an `ETag`, and it takes `If-None-Match`.
 * - `write`: it takes `Idempotency-Key`, and answers with `Foldex-Seq`.
 * - `ifMatch`: it takes `If-Match`.
 * - `etag`: it answers with a folder and its `ETag`; a read takes `If-None-Match`.
 * - `upload`: the body is a file.
 * - `form`: the body may also be a multipart form with files.
 * - `bytes`: it answers with stored bytes, whole, in part, or with 304.
 * - `events`: it can answer with server-sent events.
 */
export type Trait = 'point' | 'view' | 'cached' | 'write' | 'ifMatch' | 'etag' | 'upload' | 'form' | 'bytes' | 'events';

/** Infers the handler's types from the schemas. */
export function route<Params, Query, Body>(definition: Route<Params, Query, Body>): Route {
  return definition;
}

export function has(route: Route, trait: Trait): boolean {
  return route.traits?.includes(trait) ?? false;
}

/** The error codes of every operation that places a folder. */
export const PLACE_REFUSALS: readonly ErrorCode[] = [
  'folder_not_found',
  'name_taken',
  'slug_taken',
  'title_taken',
  'parent_not_in_dimension',
  'type_not_allowed',
];

export async function found(read: Promise<unknown>): Promise<Reply> {
  return { body: await read };
}

export async function written(write: Promise<Written<unknown>>): Promise<Reply> {
  const { value, seq } = await write;
  return { body: value ?? undefined, seq };
}
