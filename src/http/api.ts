import express, { type Express, type RequestHandler } from 'express';
import type { App } from '../app.ts';
import { FoldexError, quote } from '../common/errors.ts';
import { Authenticator } from './middleware/authenticator.ts';
import { stripBasePath } from './middleware/base-path.ts';
import { compress } from './middleware/compress.ts';
import { Metrics } from './middleware/metrics.ts';
import { observe } from './middleware/observe.ts';
import { allowOrigins } from './middleware/origins.ts';
import { neosRoutes } from './neos-routes.ts';
import { openApiDocument } from './openapi/openapi.ts';
import { pages } from './pages.ts';
import type { Service } from './router/call.ts';
import { dispatch } from './router/dispatch.ts';
import { handleErrors, problemOf, sendProblem } from './router/problem.ts';
import { titlePathHint } from './router/title-path-hint.ts';
import { ROUTES } from './routes.ts';

/** The whole HTTP surface. When `stopping` aborts, requests that wait for news end, and `/readyz` fails. */
export function createApi(app: App, stopping: AbortSignal = new AbortController().signal): Express {
  const { settings } = app.config;
  const authenticator = new Authenticator(app.access, settings);
  const service: Service = { app, authenticator, stopping, metrics: new Metrics(app, authenticator) };
  const api = express();
  api.disable('x-powered-by');
  api.set('query parser', false);
  trustProxies(api, settings.http.trustedProxies);

  const { basePath } = settings.http;
  if (basePath) api.use(stripBasePath(basePath));
  api.use(observe(app.log, service.metrics));
  if (settings.http.cors.length > 0) api.use(allowOrigins(settings.http.cors));
  api.use(dataHeaders, compress());
  for (const path of new Set(ROUTES.map((route) => route.path))) {
    const routes = ROUTES.filter((route) => route.path === path);
    const handlers = api.route(path.replace(/\{(\w+)\}/g, ':$1'));
    for (const route of routes) handlers[route.method](dispatch(service, route));
    // `lookup` is also a ref, whose own route comes later.
    if (path !== '/v1/associations/lookup') handlers.all(refuseMethod(routes.map(({ method }) => method)));
  }
  let document: object | undefined;
  api.get('/openapi.json', (_req, res) => {
    document ??= openApiDocument(settings.access.sessionCookie, basePath);
    res.json(document);
  });
  if (settings.neos.enabled) api.use('/neos/folder', neosRoutes(service));
  api.use(pages(basePath));
  api.use((req) => {
    const cure = `The routes are listed at ${basePath}/docs. In a URL, write the "/" of a path or ref as %2F.`;
    const hint = titlePathHint(/^\/v1\/folders(\/.+)/.exec(req.path)?.[1], basePath);
    throw new FoldexError('not_found', `There is no route ${req.method} ${quote(req.path)}. ${cure}${hint}`);
  });
  api.use(handleErrors(app.log));
  return api;
}

/** Headers that keep responses from being run, framed, embedded or cached. Pages set their own. */
const dataHeaders: RequestHandler = (_req, res, next) => {
  res.setHeader('Cache-Control', 'no-store');
  res.setHeader('Content-Security-Policy', "default-src 'none'; frame-ancestors 'none'");
  res.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  next();
};

function refuseMethod(methods: string[]): RequestHandler {
  const allowed = methods.join(', ').replace('get', 'get, head').toUpperCase();
  return (req, res) => {
    res.setHeader('Allow', allowed);
    if (req.method === 'OPTIONS') return void res.status(204).end();
    sendProblem(res, problemOf('method_not_allowed', `This route does not take ${req.method}. Use ${allowed}.`));
  };
}

export function trustProxies(api: Express, proxies: number | string[]): void {
  try {
    api.set('trust proxy', proxies);
  } catch (error) {
    const cure = 'List addresses, subnets such as 10.0.0.0/8, or "loopback".';
    throw new FoldexError('invalid_settings', `http.trustedProxies: ${(error as Error).message}. ${cure}`);
  }
}
