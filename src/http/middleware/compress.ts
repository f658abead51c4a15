import compression from 'compression';
import type { RequestHandler } from 'express';

/** Event streams must not be buffered, and a file's ranges count its own bytes, so only these are compressed. */
const COMPRESSED = /^application\/(json|xml)\b/;

export function compress(): RequestHandler {
  return compression({
    level: 3,
    filter: (_req, res) => COMPRESSED.test(String(res.getHeader('Content-Type'))) && !res.hasHeader('Accept-Ranges'),
  });
}
