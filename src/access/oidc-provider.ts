import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { z } from 'zod';
import { FoldexError, quote } from '../common/errors.ts';
import { type Principal, unauthenticated } from './principal.ts';
import type { OidcSettings } from './settings.ts';

const TIMEOUT_MS = 5000;
const CLOCK_TOLERANCE_S = 5;

/** An OpenID provider, whose published keys prove its JWTs. */
export class OidcProvider {
  #keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(private readonly settings: OidcSettings) {}

  async verify(jwt: string): Promise<Principal> {
    const { issuer, audience, nameClaim, rolesClaim } = this.settings;
    const checks = { issuer, audience, requiredClaims: ['exp'], clockTolerance: CLOCK_TOLERANCE_S };
    const { payload } = await jwtVerify(jwt, this.#key, checks).catch((error: Error) => {
      if (error instanceof FoldexError) throw error;
      throw unauthenticated(`The JWT is not valid: ${error.message}. Get a new one from ${issuer}.`);
    });
    const name = claimAt(payload, nameClaim);
    if (typeof name !== 'string' || name === '') {
      throw unauthenticated(`The JWT has no claim ${quote(nameClaim)}. Have the provider add it.`);
    }
    const claimed = claimAt(payload, rolesClaim);
    const roles = typeof claimed === 'string' ? claimed.split(' ') : [claimed].flat();
    return {
      name: `oidc:${name}`,
      roles: roles.filter((role) => typeof role === 'string'),
      expiresAt: new Date(Math.min(Number(payload.exp) * 1000, Date.UTC(9999, 0))).toISOString(),
    };
  }

  /** A provider that cannot be reached says nothing about the JWT, so that is no 401. */
  readonly #key: JWTVerifyGetKey = async (header, token) => {
    try {
      this.#keys ??= this.#findKeys().catch((error) => {
        this.#keys = undefined;
        throw error;
      });
      return await (await this.#keys)(header, token);
    } catch (cause) {
      const faults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (faults.some((fault) => cause instanceof fault)) throw cause;
      const message = `The keys of ${this.settings.issuer} cannot be fetched. Try again shortly.`;
      throw new FoldexError('provider_unavailable', message, {}, { cause });
    }
  };

  async #findKeys(): Promise<JWTVerifyGetKey> {
    const url = this.settings.jwksUrl ?? (await discoverKeys(this.settings.issuer));
    return createRemoteJWKSet(new URL(url), { timeoutDuration: TIMEOUT_MS });
  }
}

async function discoverKeys(issuer: string): Promise<string> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  return z.object({ issuer: z.literal(issuer), jwks_uri: z.url() }).parse(await response.json()).jwks_uri;
}

/** Claims' names are often URLs, so the whole name comes before a path of dots. */
function claimAt(payload: JWTPayload, name: string): unknown {
  if (Object.hasOwn(payload, name)) return payload[name];
  return name.split('.').reduce<unknown>((value, key) => (value as JWTPayload | undefined)?.[key], payload);
}
