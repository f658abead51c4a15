import { randomUUID } from 'node:crypto';
import type { RequestHandler } from 'express';
import type { Log } from '../../common/log.ts';
import type { Metrics } from './metrics.ts';

const PROBES = new Set(['/healthz', '/readyz', '/metrics']);
/** What proxies log for a client that left before the answer. */
const CLIENT_LEFT = 499;

/** Gives each request an id, a log line and a measurement. The query stays out of the log: it holds users' text. */
export function observe(log: Log, metrics: Metrics): RequestHandler {
  return (req, res, next) => {
    const start = performance.now();
    const given = req.headers['x-request-id'];
    const requestId = typeof given === 'string' && /^[\w.:=-]{1,128}$/.test(given) ? given : randomUUID();
    const { method, path } = req;
    res.setHeader('X-Request-Id', requestId);
    res.on('close', () => {
      const ms = performance.now() - start;
      const status = res.headersSent ? res.statusCode : CLIENT_LEFT;
      const { route = 'other', caller } = res.locals;
      metrics.noteRequest(method, route, status, ms / 1000);
      const facts = { requestId, method, route, status, ms: Math.round(ms * 10) / 10, caller };
      log[PROBES.has(route) && status < 400 ? 'debug' : 'info'](facts, `${method} ${path.slice(0, 500)} ${status}`);
    });
    next();
  };
}
