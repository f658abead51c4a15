import { createRequire } from 'node:module';
import { join } from 'node:path';
import express, { type RequestHandler, type Router } from 'express';
import helmet from 'helmet';
import { packageFile } from '../common/manifest.ts';

const require = createRequire(import.meta.url);
const CONSOLE_DIR = packageFile('dist/console');

const docsPage = (basePath: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Foldex API</title>
<link rel="icon" href="data:,">
<script type="module" src="${basePath}/docs/viewer.js"></script>
<rapi-doc spec-url="${basePath}/openapi.json" render-style="read" schema-style="table" theme="light" load-fonts="false"
  show-header="false" allow-server-selection="false" show-method-in-nav-bar="as-colored-text"></rapi-doc>
</html>
`;

const NO_CONSOLE = 'Foldex is running. Its API is described at /docs. To get the console here, run "npm run build".\n';

function securityHeaders(styleSrc: string[]): RequestHandler {
  const self = ["'self'"];
  const none = ["'none'"];
  const directives = {
    defaultSrc: none,
    scriptSrc: self,
    styleSrc,
    imgSrc: [...self, 'data:'],
    fontSrc: self,
    mediaSrc: self,
    frameSrc: self,
    connectSrc: self,
    manifestSrc: self,
    formAction: self,
    baseUri: none,
    frameAncestors: none,
  };
  return helmet({
    contentSecurityPolicy: { useDefaults: false, directives },
    xFrameOptions: { action: 'deny' },
    strictTransportSecurity: { includeSubDomains: false },
    // With `no-referrer`, browsers may send "Origin: null" on the page's own writes.
    referrerPolicy: { policy: 'same-origin' },
  });
}

/** The console and the API's viewer. They hold no data, so they need no credentials. */
export function pages(basePath: string): Router {
  const router = express.Router();
  router.use((_req, res, next) => {
    res.removeHeader('Cache-Control');
    next();
  });
  router.use('/docs', securityHeaders(["'self'", "'unsafe-inline'"]));
  router.get('/docs', (_req, res) => void res.type('html').send(docsPage(basePath)));
  router.get('/docs/viewer.js', (_req, res) => res.sendFile(require.resolve('rapidoc'), { dotfiles: 'allow' }));
  router.use(securityHeaders(["'self'"]));
  // The build puts a digest of its content into each asset's name.
  router.use('/assets', express.static(join(CONSOLE_DIR, 'assets'), { immutable: true, maxAge: '1y' }));
  router.use(express.static(CONSOLE_DIR));
  router.get('/', (_req, res) => void res.type('text').send(NO_CONSOLE));
  return router;
}
