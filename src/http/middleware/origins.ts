import { BlockList, isIP } from 'node:net';
import type { Request, RequestHandler } from 'express';
import { FoldexError, quote } from '../../common/errors.ts';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

const PROXY_HEADER = /^(forwarded|via|x-forwarded-.+|x-(real|client)-ip|(cf-connecting|true-client)-ip)$/;

const REQUEST_HEADERS =
  'Authorization, Content-Type, Content-Encoding, Foldex-CSRF, Idempotency-Key, If-Match, If-None-Match, If-Range, Last-Event-ID, Range, X-Request-Id';
const RESPONSE_HEADERS =
  'Accept-Ranges, Content-Disposition, Content-Range, ETag, Foldex-Seq, Location, Retry-After, X-Request-Id';

export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1' || host.toLowerCase() === 'localhost') return true;
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  return family !== 0 && LOOPBACK.check(address, family === 4 ? 'ipv4' : 'ipv6');
}

/**
 * An open service makes every caller an admin, so it answers only callers on this machine. A proxy's headers show a
 * caller from elsewhere, and `Host` shows a web page whose name was made to resolve to 127.0.0.1.
 */
export function requireLocalRequest({ headers }: Request): void {
  const host = headers.host ?? 'localhost';
  const proxyHeader = Object.keys(headers).find((name) => PROXY_HEADER.test(name));
  if (!proxyHeader && isLoopback(host.replace(/:\d+$/, ''))) return;
  const cause = proxyHeader ? `through a proxy (the header ${proxyHeader})` : `to the host ${quote(host)}`;
  const cure = 'Call it directly at localhost, or close it with "foldex token create --role admin".';
  throw new FoldexError('forbidden', `An open service does not answer ${cause}. ${cure}`);
}

/** Refuses other sites' pages, which could use the browser's cookie or its access to loopback. */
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
    res.setHeader('Access-Control-Expose-Headers', RESPONSE_HEADERS);
    if (req.method !== 'OPTIONS' || !req.headers['access-control-request-method']) return next();
    res.setHeader('Access-Control-Allow-Methods', 'GET, POST, PUT, PATCH, DELETE');
    res.setHeader('Access-Control-Allow-Headers', REQUEST_HEADERS);
    res.setHeader('Access-Control-Max-Age', '600');
    res.status(204).end();
  };
}
