import { BlockList, isIP } from 'node:net';
import type { Request, RequestHandler } from 'express';
import { FoldexError, quote } from '../../common/errors.ts';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

const REQUEST_HEADERS =
  'Authorization, Content-Type, Content-Encoding, Foldex-CSRF, Idempotency-Key, If-Match, If-None-Match, Last-Event-ID, X-Request-Id';
const ANSWER_HEADERS = 'Content-Disposition, ETag, Foldex-Seq, Location, Retry-After, X-Request-Id';

export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1' || host.toLowerCase() === 'localhost') return true;
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  return family !== 0 && LOOPBACK.check(address, family === 4 ? 'ipv4' : 'ipv6');
}

/** A page whose name is made to resolve to 127.0.0.1 counts as the same origin. Only its `Host` gives it away. */
export function requireLoopbackHost(req: Request): void {
  const host = req.headers.host ?? 'localhost';
  if (isLoopback(host.replace(/:\d+$/, ''))) return;
  const cure = 'Use localhost, or close the service with "foldex token create --role admin".';
  throw new FoldexError('forbidden', `An open service does not answer to the host ${quote(host)}. ${cure}`);
}

/** Keeps other sites' pages from using rights that a browser brings along by itself: a cookie, or its place. */
export function requireOwnOrigin(req: Request, allowed: readonly string[]): void {
  const { origin } = req.headers;
  if (origin === undefined || allowed.includes(origin) || req.headers['sec-fetch-site'] === 'same-origin') return;
  if (URL.canParse(origin) && new URL(origin).host === req.host) return;
  const cure = 'List it under http.cors in the settings file.';
  throw new FoldexError('forbidden', `Pages of ${quote(origin)} may not call this service. ${cure}`);
}

export function allowOrigins(allowed: readonly string[]): RequestHandler {
  return (req, res, next) => {
    const { origin } = req.headers;
    res.vary('Origin');
    if (origin === undefined || !allowed.includes(origin)) return next();
    res.setHeader('Access-Control-Allow-Origin', origin);
    res.setHeader('Access-Control-Allow-Credentials', 'true');
    res.setHeader('Access-Control-Expose-Headers', ANSWER_HEADERS);
    if (req.method !== 'OPTIONS' || !req.headers['access-control-request-method']) return next();
    res.setHeader('Access-Control-Allow-Methods', 'GET, POST, PUT, PATCH, DELETE');
    res.setHeader('Access-Control-Allow-Headers', REQUEST_HEADERS);
    res.setHeader('Access-Control-Max-Age', '600');
    res.status(204).end();
  };
}
