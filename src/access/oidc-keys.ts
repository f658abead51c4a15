import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import { FoldexError, quote } from '../common/errors.ts';
import type { Log } from '../common/log.ts';
import type { OidcSettings } from './settings.ts';

type RemoteKeys = ReturnType<typeof createRemoteJWKSet>;

const TIMEOUT_MS = 5000;
const REFRESH_MS = 10 * 60_000;
const RETRY_MS = 30_000;
/** What jose throws when the fault is the JWT's, not the provider's. */
const TOKEN_FAULTS = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];

/** An OpenID provider's published keys. While it cannot be reached, the last ones serve on for `keysGraceHours`. */
export class OidcKeys {
  #set: RemoteKeys | undefined;
  #fetching: Promise<void> | undefined;
  #fetchedAt = -Infinity;
  #failedAt = -Infinity;

  constructor(
    private readonly settings: OidcSettings,
    private readonly log: Log,
  ) {}

  /** Finds a JWT's key. A provider that cannot be reached says nothing about the JWT, so that is a 503 and no 401. */
  readonly find: JWTVerifyGetKey = async (header, token) => {
    await this.#refreshIfDue();
    return (this.#set as RemoteKeys)(header, token).catch((cause: unknown) => {
      throw TOKEN_FAULTS.some((fault) => cause instanceof fault) ? cause : this.#unavailable(cause);
    });
  };

  /** Fetches the keys now. Calls that overlap share one request. */
  fetch(): Promise<void> {
    this.#fetching ??= this.#load().finally(() => {
      this.#fetching = undefined;
    });
    return this.#fetching;
  }

  async #refreshIfDue(): Promise<void> {
    const age = Date.now() - this.#fetchedAt;
    if (age < REFRESH_MS) return;
    if (age >= REFRESH_MS + this.settings.keysGraceHours * 3_600_000) return this.fetch();
    if (Date.now() - this.#failedAt < RETRY_MS) return;
    const isOutage = this.#failedAt > this.#fetchedAt;
    if (isOutage) this.#failedAt = Date.now();
    const refresh = this.fetch().catch((err) => this.log.warn({ err }, "The OpenID provider's last keys serve on"));
    // Once an outage is known, no request waits for the provider's timeout.
    if (!isOutage) await refresh;
  }

  async #load(): Promise<void> {
    try {
      const options = { timeoutDuration: TIMEOUT_MS, cacheMaxAge: Infinity };
      this.#set ??= createRemoteJWKSet(new URL(this.settings.jwksUrl ?? (await this.#discover())), options);
      await this.#set.reload();
      this.#fetchedAt = Date.now();
    } catch (cause) {
      this.#failedAt = Date.now();
      throw this.#unavailable(cause);
    }
  }

  async #discover(): Promise<string> {
    const { issuer } = this.settings;
    const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) throw new Error(`${url} answers ${response.status}`);
    const found = z.object({ issuer: z.string(), jwks_uri: z.url() }).parse(await response.json());
    if (found.issuer === issuer) return found.jwks_uri;
    const cause = `access.oidc.issuer is ${quote(issuer)}, but the provider calls itself ${quote(found.issuer)}.`;
    throw new FoldexError('provider_unavailable', `${cause} Set it to exactly that.`);
  }

  #unavailable(cause: unknown): FoldexError {
    if (cause instanceof FoldexError) return cause;
    const message = `The keys of ${this.settings.issuer} cannot be fetched. Try again shortly.`;
    return new FoldexError('provider_unavailable', message, {}, { cause });
  }
}
