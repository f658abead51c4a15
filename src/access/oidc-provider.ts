import { type JWTPayload, jwtVerify } from 'jose';
import { FoldexError, quote } from '../common/errors.ts';
import type { Log } from '../common/log.ts';
import { OidcKeys } from './oidc-keys.ts';
import { type Principal, unauthenticated } from './principal.ts';
import type { OidcSettings } from './settings.ts';

const CLOCK_TOLERANCE_S = 5;

/** Verifies the JWTs of an OpenID provider, and reads the caller's name and roles from them. */
export class OidcProvider {
  readonly #keys: OidcKeys;

  constructor(
    private readonly settings: OidcSettings,
    log: Log,
  ) {
    this.#keys = new OidcKeys(settings, log);
  }

  async verify(jwt: string): Promise<Principal> {
    const { issuer, nameClaim } = this.settings;
    const checks = { requiredClaims: ['exp'], clockTolerance: CLOCK_TOLERANCE_S };
    const { payload } = await jwtVerify(jwt, this.#keys.find, checks).catch((error: Error) => {
      if (error instanceof FoldexError) throw error;
      throw unauthenticated(`The JWT is not valid: ${error.message}. Get a new one from ${issuer}.`);
    });
    this.#requireIssuerAndAudience(payload);
    const name = claimAt(payload, nameClaim);
    if (typeof name !== 'string' || name === '') {
      throw unauthenticated(`The JWT has no claim ${quote(nameClaim)}. Have the provider add it.`);
    }
    return {
      name: `oidc:${name}`,
      roles: this.#rolesOf(payload),
      expiresAt: new Date(Math.min(Number(payload.exp) * 1000, Date.UTC(9999, 0))).toISOString(),
    };
  }

  #requireIssuerAndAudience(payload: JWTPayload): void {
    const { issuer, audience, audienceClaim } = this.settings;
    if (payload.iss !== issuer) {
      throw unauthenticated(
        `The JWT's issuer is ${quote(String(payload.iss))}, but access.oidc.issuer is ${quote(issuer)}.`,
      );
    }
    const claimed = claimAt(payload, audienceClaim);
    if ([claimed].flat().includes(audience)) return;
    throw unauthenticated(
      claimed === undefined
        ? `The JWT has no claim ${quote(audienceClaim)}. Have the provider add it, or name another in access.oidc.audienceClaim, such as "client_id".`
        : `The JWT is for ${quote(String(claimed))}, but access.oidc.audience is ${quote(audience)}.`,
    );
  }

  #rolesOf(payload: JWTPayload): string[] {
    const { rolesClaim, rolesAsKeys } = this.settings;
    const claimed = typeof rolesClaim === 'string' ? claimAt(payload, rolesClaim) : rolesClaim.reduce(fieldOf, payload);
    if (typeof claimed === 'string') return claimed.split(' ');
    if (Array.isArray(claimed)) return claimed.filter((role) => typeof role === 'string');
    if (!rolesAsKeys || typeof claimed !== 'object' || claimed === null) return [];
    return Object.keys(claimed).filter((role) => fieldOf(claimed, role));
  }
}

/** The claim at a path of names joined by dots. A name may have dots itself, so the longest one that exists is taken. */
function claimAt(claims: unknown, path: string): unknown {
  const whole = fieldOf(claims, path);
  if (whole !== undefined) return whole;
  for (let dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
    const inner = fieldOf(claims, path.slice(0, dot));
    const found = inner === undefined ? undefined : claimAt(inner, path.slice(dot + 1));
    if (found !== undefined) return found;
  }
  return undefined;
}

function fieldOf(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key)
    ? (value as JWTPayload)[key]
    : undefined;
}
