import { type Request, type RequestHandler, type Response, Router } from 'express';
import { unauthenticated } from '../access/principal.ts';
import { FoldexError, quote } from '../common/errors.ts';
import { neosCodeOf } from '../neos/failures.ts';
import { get } from '../neos/get.ts';
import type { NeosRequest } from '../neos/request.ts';
import { add, adopt, associate, move, property, remove, title } from '../neos/writes.ts';
import { SIGN_IN } from './middleware/authenticator.ts';
import type { Service } from './router/call.ts';
import { problemFor } from './router/problem.ts';

type Handler = (request: NeosRequest, ...parameters: string[]) => Promise<object>;

/** Each handler takes its route's parameters in their order. */
export const NEOS_ROUTES: Record<string, Handler> = {
  '/add/:parent/:title{/:nodeType}': add,
  '/get/:token{/:sortMode}': get,
  '/title/:token{/:title}': title,
  '/remove/:token{/:recursive}': remove,
  '/adopt/:token{/:recursive}': adopt,
  '/move/:token/:target': move,
  '/property/:token{/:json}': property,
  '/associate/:token/:target{/:remove}': associate,
};

/** The web service of Neos.Folder, to be mounted at `/neos/folder`. */
export function neosRoutes(service: Service): Router {
  const router = Router();
  for (const [path, handler] of Object.entries(NEOS_ROUTES)) router.all(path, answer(service, path, handler));
  router.use((req) => {
    throw new FoldexError('invalid_request', `There is no route ${quote(req.path)}. In a token, write "/" as %2F.`);
  });
  router.use((error: unknown, _req: Request, res: Response, _next: unknown) => {
    const { code, status, detail, neosCode } = problemFor(error, res, service.app.log);
    if (status === 429 || status === 503) res.setHeader('Retry-After', '1');
    res.status(status === 401 || status >= 429 ? status : 400).json({ error: [neosCodeOf(code, neosCode), detail] });
  });
  return router;
}

function answer({ app, authenticator }: Service, path: string, handler: Handler): RequestHandler {
  const { tree, jobs, config } = app;
  return (req, res) =>
    authenticator.requests.run(async () => {
      res.locals.route = `/neos/folder${path}`;
      refuseCrossSiteAndPrefetch(req, config.settings.http.cors);
      const { via, caller, session } = await authenticator.admit(req, res, 'caller');
      if (via !== 'bearer' && via !== 'session')
        throw unauthenticated(`These routes always need credentials. ${SIGN_IN}`);
      if (session) await app.access.sessions.touch(session);
      const query = [...new URL(req.url, 'http://localhost').searchParams];
      const dim = query
        .map(([name, value]) => (/^(none|all)$/.test(name) && !value ? name : `${name}=${value}`))
        .join('&');
      const request = { tree, jobs, caller, settings: config.settings.neos, dim: dim || (session?.dim ?? undefined) };
      // `res.json` is avoided: it may answer 304, although the request has changed data.
      res.type('json').end(JSON.stringify(await handler(request, ...(Object.values(req.params) as string[]))));
    });
}

/** These routes change data on `GET`, which a browser also sends for another site's image, or for a link it preloads. */
function refuseCrossSiteAndPrefetch(req: Request, allowedOrigins: readonly string[]): void {
  if (req.method !== 'GET') throw new FoldexError('invalid_request', `These routes take GET, not ${req.method}.`);
  const source = req.get('origin') ?? req.get('referer');
  const origin = source && URL.canParse(source) ? new URL(source) : undefined;
  const site = req.get('sec-fetch-site');
  const isOwn = site ? site === 'same-origin' || site === 'none' : !source || origin?.host === req.host;
  const isPreload = /prefetch/.test(req.get('sec-purpose') ?? req.get('purpose') ?? '');
  if (!isPreload && (isOwn || allowedOrigins.includes(origin?.origin ?? ''))) return;
  throw new FoldexError(
    'forbidden',
    "These routes refuse preloads, and other sites' pages unless http.cors lists them.",
  );
}
