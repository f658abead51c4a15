import { parse as parseCookies } from 'cookie';
import type { Request, Response } from 'express';
import type { Access, Credentials, Identity } from '../../access/access.ts';
import { unauthenticated } from '../../access/principal.ts';
import { digestOf, matchesDigest } from '../../access/secrets.ts';
import type { AccessSettings } from '../../access/settings.ts';
import { FoldexError, hasCode } from '../../common/errors.ts';
import type { HttpSettings } from '../../config/http-settings.ts';
import { ConcurrencyLimit } from './concurrency-limit.ts';
import { requireLocalRequest, requireOwnOrigin } from './origins.ts';
import { rateLimit } from './rate-limit.ts';

/** `visitor` also admits one who has no rights or whose session has ended. `caller` needs credentials or a grant. */
export type Audience = 'visitor' | 'caller' | 'admin';

export const SIGN_IN = 'Send a token as "Authorization: Bearer TOKEN", or sign in.';

/** Decides who a request is from, and whether it may come in. All routes share one instance. */
export class Authenticator {
  readonly requests: ConcurrencyLimit;
  readonly listeners: ConcurrencyLimit;
  readonly #limit: ((key: string) => void) | undefined;

  constructor(
    private readonly access: Access,
    private readonly settings: { readonly access: AccessSettings; readonly http: HttpSettings },
  ) {
    const { http } = settings;
    this.requests = new ConcurrencyLimit(http.maxRequests);
    this.listeners = new ConcurrencyLimit(http.maxListeners);
    this.#limit = http.rateLimit && rateLimit(http.rateLimit);
  }

  async admit(req: Request, res: Response, audience: Audience): Promise<Identity> {
    const identity = await this.identify(req).catch((error) => {
      if (!hasCode(error, 'unauthenticated')) throw error;
      const hasStaleCookie = req.headers.authorization === undefined;
      if (hasStaleCookie) this.setCookie(req, res, null);
      if (hasStaleCookie && audience === 'visitor') return this.access.anonymous();
      this.#limit?.(`address:${req.ip}`);
      throw error;
    });
    const { via, caller } = identity;
    res.locals.caller = caller.name;
    this.#limit?.(via === 'anonymous' ? `address:${req.ip}` : caller.name);
    if (via === 'open') requireLocalRequest(req);
    if (via !== 'bearer') requireOwnOrigin(req, this.settings.http.cors);
    if (audience === 'visitor') return identity;
    if (via === 'anonymous' && !caller.admin && (audience === 'admin' || caller.grants.length === 0)) {
      throw unauthenticated(`This needs credentials. ${SIGN_IN}`);
    }
    if (audience === 'admin' && !caller.admin) {
      throw new FoldexError('forbidden', 'This is for the role admin. Use a token that has it.');
    }
    if (req.method !== 'GET' && req.method !== 'HEAD') requireCsrfToken(req, identity);
    return identity;
  }

  /** Checks only the credentials. Long polls and streams call it again before they send anything. */
  async identify(req: Request): Promise<Identity> {
    return this.access.identify(this.credentialsOf(req));
  }

  credentialsOf({ headers }: Request): Credentials {
    const cookie = headers.cookie && parseCookies(headers.cookie)[this.settings.access.sessionCookie];
    if (headers.authorization === undefined) return { cookie: cookie || undefined };
    const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
    if (bearer === undefined) throw unauthenticated(`The Authorization header has another form. ${SIGN_IN}`);
    return { bearer, cookie: cookie || undefined };
  }

  /** Sets the session's cookie; `null` removes it. */
  setCookie(req: Request, res: Response, value: string | null): void {
    const name = this.settings.access.sessionCookie;
    // Behind a proxy that is not listed as trusted, the Origin header still shows that TLS is used.
    const secure = req.secure || req.headers.origin?.startsWith('https:') === true;
    const options = { httpOnly: true, sameSite: 'strict', secure, path: this.settings.http.basePath || '/' } as const;
    res.removeHeader('Set-Cookie');
    if (value === null) res.clearCookie(name, options);
    else res.cookie(name, value, options);
  }
}

export function requireCsrfToken(req: Request, { session }: Identity): void {
  if (!session || matchesDigest(req.get('foldex-csrf') ?? '', digestOf(session.csrfToken))) return;
  const cure = 'Send the csrfToken of GET /v1/session in the header Foldex-CSRF.';
  throw new FoldexError('forbidden', `A write in a session needs its CSRF token. ${cure}`);
}
