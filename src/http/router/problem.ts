import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Response } from 'express';
import { z } from 'zod';
import { ERROR_CODES, FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Log } from '../../common/log.ts';

export const PROBLEM_TYPE = 'application/problem+json';

const CLIENT_LEFT = ['ECONNRESET', 'ECONNABORTED', 'ERR_STREAM_PREMATURE_CLOSE'];
const CODES = [...ERROR_CODES, 'method_not_allowed', 'internal'] as const;
type Code = (typeof CODES)[number];

export const STATUS_OF = {
  invalid_request: 400,
  invalid_dimension: 400,
  invalid_property: 400,
  invalid_file: 400,
  invalid_settings: 400,
  limit_exceeded: 400,
  unauthenticated: 401,
  forbidden: 403,
  folder_not_found: 404,
  not_in_dimension: 404,
  not_found: 404,
  method_not_allowed: 405,
  name_taken: 409,
  slug_taken: 409,
  title_taken: 409,
  external_id_taken: 409,
  move_into_self: 409,
  not_empty: 409,
  in_use: 409,
  parent_not_in_dimension: 409,
  type_not_allowed: 409,
  ambiguous_title_path: 409,
  import_conflict: 409,
  shortcut_loop: 409,
  rebuild_running: 409,
  rollback_impossible: 409,
  job_cancelled: 409,
  document_rejected: 409,
  cursor_expired: 410,
  version_mismatch: 412,
  too_large: 413,
  range_not_satisfiable: 416,
  idempotency_key_reused: 422,
  rate_limited: 429,
  internal: 500,
  store_unavailable: 503,
  store_unusable: 503,
  search_unavailable: 503,
  provider_unavailable: 503,
  index_behind: 503,
  overloaded: 503,
} as const satisfies Record<Code, number>;

export const Problem = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.enum(CODES).describe('Stable: programs branch on this.'),
    detail: z.string().describe('The cause, and what to do.'),
    requestId: z.string().optional().describe("Finds the request in the service's log."),
    errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  })
  .describe('A refusal, as in RFC 9457. Some codes add further facts.');

export type Problem = z.infer<typeof Problem>;

export function problemOf(code: Code, detail: string, facts: object = {}): Problem {
  const status = STATUS_OF[code];
  return { ...facts, type: 'about:blank', title: STATUS_CODES[status] ?? '', status, code, detail };
}

/** The problem document for an error. The cause of an unexpected one goes to the log alone. */
export function problemFor(error: unknown, res: Response, log: Log): Problem {
  const requestId = res.getHeader('X-Request-Id');
  const refusal = error instanceof FoldexError ? error : expressRefusal(error);
  if (!refusal) {
    log.error({ err: error, requestId }, 'A request failed');
    return problemOf('internal', "The service failed. Give its operator this answer's requestId.", { requestId });
  }
  if (refusal.cause && STATUS_OF[refusal.code] === 503) log.warn({ err: refusal.cause, requestId }, refusal.message);
  return problemOf(refusal.code, refusal.message, { ...refusal.details, requestId });
}

export function sendProblem(res: Response, problem: Problem): void {
  if (problem.status === 401) res.setHeader('WWW-Authenticate', 'Bearer realm="Foldex"');
  if (problem.status === 429 || problem.status === 503) res.setHeader('Retry-After', String(problem.retryAfter ?? 1));
  // Node would otherwise read the rest of an upload of any size, to keep the connection.
  const { complete, headers } = res.req;
  const isLong = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 4 * LIMITS.bodyBytes;
  if (isLong && !complete) res.setHeader('Connection', 'close');
  res.statusCode = problem.status;
  res.setHeader('Content-Type', PROBLEM_TYPE);
  res.setHeader('Cache-Control', 'no-store');
  res.end(JSON.stringify(problem));
}

export function handleErrors(log: Log): ErrorRequestHandler {
  return (error, req, res, _next) => {
    if (req.socket.destroyed && (CLIENT_LEFT.includes(error?.code) || error?.name === 'AbortError')) return;
    const problem = problemFor(error, res, log);
    // A broken connection is the only way left to say that a stream is incomplete.
    if (res.headersSent) res.destroy();
    else sendProblem(res, problem);
  };
}

/** Translates Express's client errors, which it marks with `expose`, or as a URIError for a bad escape. */
function expressRefusal(error: unknown): FoldexError | undefined {
  const { expose, status, type, message } = Object(error);
  if (error instanceof URIError && status === 400) {
    return new FoldexError('invalid_request', 'The URL has a broken escape. Encode it as UTF-8, and "%" as %25.');
  }
  if (expose !== true) return undefined;
  if (type === 'entity.too.large') {
    const cure = 'Send less at once, or use POST /v1/imports.';
    const facts = { limit: 'bodyBytes', maximum: LIMITS.bodyBytes };
    return new FoldexError('too_large', `A JSON body has at most ${LIMITS.bodyBytes} bytes. ${cure}`, facts);
  }
  const subject = type === 'entity.parse.failed' ? 'The body is not a JSON object' : 'The request cannot be read';
  return new FoldexError('invalid_request', `${subject}: ${message}.`);
}
