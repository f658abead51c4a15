import type { RequestHandler } from 'express';

/** Removes `http.basePath` from a request's URL, so that it does not matter whether the proxy has removed it. */
export function stripBasePath(basePath: string): RequestHandler {
  return (req, res, next) => {
    const rest = req.url.slice(basePath.length);
    // The console's links are relative, so its address has to end with a slash.
    if (req.path === basePath) return res.redirect(308, `${basePath}/${rest}`);
    if (req.url.startsWith(`${basePath}/`)) req.url = rest;
    next();
  };
}
