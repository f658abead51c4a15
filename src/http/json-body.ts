import { isUtf8 } from 'node:buffer';
import express, { type Request, type Response } from 'express';
import { LIMITS } from '../limits.ts';

const parseJson = express.json({
  limit: LIMITS.bodyBytes,
  // `curl -d` labels JSON as a form. Forms of other sites are kept out by their origin, not by this label.
  type: () => true,
  verify: (_req, _res, bytes) => {
    if (!isUtf8(bytes)) throw new Error('the body is not UTF-8');
  },
});

/** A missing body counts as `{}`. */
export function jsonBody(req: Request, res: Response): Promise<unknown> {
  return new Promise((resolve, reject) => {
    parseJson(req, res, (error) => (error ? reject(error) : resolve(req.body ?? {})));
  });
}
