import { LRUCache } from 'lru-cache';
import { quote } from '../common/errors.ts';
import type { Log } from '../common/log.ts';
import { ADMIN, ANONYMOUS, type Roles } from '../schema/roles.ts';
import type { Records } from '../tree/db/store.ts';
import { adminCaller, type Caller } from '../tree/permissions/caller.ts';
import { briefCache } from './brief-cache.ts';
import type { OidcProvider } from './oidc-provider.ts';
import type { Principal } from './principal.ts';
import { callerWith, unknownRoles } from './roles.ts';
import { type Session, Sessions } from './sessions.ts';
import type { AccessSettings } from './settings.ts';
import { Tokens } from './tokens.ts';

export interface Credentials {
  /** An API token or a JWT. It takes precedence over the cookie. */
  readonly bearer?: string;
  readonly cookie?: string;
}

export interface Identity {
  /** `open`: nobody has to sign in yet, and everybody is an admin. */
  readonly via: 'open' | 'anonymous' | 'bearer' | 'session';
  readonly caller: Caller;
  readonly roles: readonly string[];
  readonly session?: Session;
}

export interface AccessOptions {
  readonly records: Records;
  /** Reads the roles that apply. It gives the same object for as long as they stay the same. */
  readonly recordedRoles: () => Promise<Roles | undefined>;
  /** The roles of the settings file. A token can be made for one before the file is applied. */
  readonly declaredRoles?: Roles;
  readonly settings: AccessSettings;
  readonly log: Log;
}

const OPEN: Identity = { via: 'open', caller: adminCaller('local'), roles: [ADMIN] };
const NO_ROLES: Roles = {};

/** The identity of a request whose credentials are not looked at, such as a probe. It has no rights. */
export const UNCHECKED: Identity = { via: 'anonymous', caller: callerWith(NO_ROLES, ANONYMOUS, []), roles: [] };

/** Turns credentials into a `Caller`, whose rights the tree and search then enforce. */
export class Access {
  readonly tokens: Tokens;
  readonly sessions: Sessions;
  readonly #roles = briefCache(async () => (await this.options.recordedRoles()) ?? NO_ROLES);
  readonly #callers = new LRUCache<string, { roles: Roles; caller: Caller }>({ max: 10_000 });
  #provider: Promise<OidcProvider> | undefined;

  constructor(private readonly options: AccessOptions) {
    const { records, recordedRoles, declaredRoles, settings } = options;
    this.tokens = new Tokens(records, async () => ({ ...(await recordedRoles()), ...declaredRoles }));
    this.sessions = new Sessions(records, this.tokens, settings.sessionIdleMinutes * 60_000);
  }

  /** True until the first token is made or a provider is set. */
  async isOpen(): Promise<boolean> {
    return !this.options.settings.oidc && !(await this.tokens.everMade());
  }

  /** Credentials that are given have to be valid: they never fall back to `anonymous`. */
  async identify({ bearer, cookie }: Credentials): Promise<Identity> {
    if (bearer !== undefined) return this.#identity('bearer', await this.verify(bearer));
    if (await this.isOpen()) return OPEN;
    return cookie === undefined ? this.anonymous() : this.identityIn(await this.sessions.resume(cookie));
  }

  anonymous(): Promise<Identity> {
    return this.#identity('anonymous', { name: ANONYMOUS, roles: [ANONYMOUS] });
  }

  async identityIn(session: Session): Promise<Identity> {
    return { ...(await this.#identity('session', session.principal)), session };
  }

  async verify(bearer: string): Promise<Principal> {
    const { oidc } = this.options.settings;
    if (!oidc || !bearer.includes('.')) return this.tokens.verify(bearer);
    this.#provider ??= import('./oidc-provider.ts').then(
      ({ OidcProvider }) => new OidcProvider(oidc, this.options.log),
    );
    return (await this.#provider).verify(bearer);
  }

  async #identity(via: Identity['via'], principal: Pick<Principal, 'name' | 'roles' | 'tokenId'>): Promise<Identity> {
    const { name, roles: held } = principal;
    const roles = await this.#roles('');
    const key = JSON.stringify([name, held]);
    let cached = this.#callers.get(key);
    if (cached?.roles !== roles) {
      cached = { roles, caller: callerWith(roles, name, held) };
      this.#callers.set(key, cached);
      const unknown = unknownRoles(roles, held);
      // A JWT commonly carries roles of other services, so it is worth a line only when none is known here.
      if (via !== 'anonymous' && (principal.tokenId ? unknown.length > 0 : unknown.length === held.length)) {
        const cause =
          held.length === 0
            ? 'no roles. Check access.oidc.rolesClaim and rolesAsKeys'
            : `the unknown role ${unknown.slice(0, 10).map(quote).join(', ')}, which grants nothing. See "foldex settings show"`;
        this.options.log.warn({ caller: name }, `${name} has ${cause}.`);
      }
    }
    return { via, caller: cached.caller, roles: held };
  }
}
