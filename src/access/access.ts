import { LRUCache } from 'lru-cache';
import type { Store } from '../tree/db/store.ts';
import { adminCaller, type Caller } from '../tree/permissions/caller.ts';
import type { Principal } from './principal.ts';
import type { Provider } from './provider.ts';
import { callerWith } from './roles.ts';
import { type Session, Sessions } from './sessions.ts';
import { type AccessSettings, ADMIN, ANONYMOUS, type Roles } from './settings.ts';
import { Tokens } from './tokens.ts';

export interface Credentials {
  /** An API token or a JWT. It comes before the cookie. */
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
  readonly tree: { readonly store: Store };
  readonly roles: Roles;
  readonly settings: AccessSettings;
}

const OPEN: Identity = { via: 'open', caller: adminCaller('local'), roles: [ADMIN] };

/** Turns credentials into a `Caller`, whose rights the tree and search then enforce. */
export class Access {
  readonly tokens: Tokens;
  readonly sessions: Sessions;
  readonly anonymous: Identity;
  readonly #callers = new LRUCache<string, Caller>({ max: 10_000 });
  #provider: Promise<Provider> | undefined;

  constructor(private readonly options: AccessOptions) {
    const { tree, roles, settings } = options;
    this.tokens = new Tokens(tree.store.records, roles);
    this.sessions = new Sessions(tree.store.records, this.tokens, settings.sessionIdleMinutes * 60_000);
    this.anonymous = { via: 'anonymous', caller: callerWith(roles, ANONYMOUS, [ANONYMOUS]), roles: [ANONYMOUS] };
  }

  /** True until the first token is made or a provider is set. */
  async isOpen(): Promise<boolean> {
    return !this.options.settings.oidc && !(await this.tokens.everMade());
  }

  /** Credentials that are given have to be valid: they never fall back to `anonymous`. */
  async identify({ bearer, cookie }: Credentials): Promise<Identity> {
    if (bearer !== undefined) return this.#identity('bearer', await this.verify(bearer));
    if (await this.isOpen()) return OPEN;
    return cookie === undefined ? this.anonymous : this.identityIn(await this.sessions.resume(cookie));
  }

  identityIn(session: Session): Identity {
    return { ...this.#identity('session', session.principal), session };
  }

  async verify(bearer: string): Promise<Principal> {
    const { oidc } = this.options.settings;
    if (!oidc || !bearer.includes('.')) return this.tokens.verify(bearer);
    this.#provider ??= import('./provider.ts').then(({ Provider }) => new Provider(oidc));
    return (await this.#provider).verify(bearer);
  }

  #identity(via: Identity['via'], { name, roles }: Principal): Identity {
    const key = JSON.stringify([name, roles]);
    const caller = this.#callers.get(key) ?? callerWith(this.options.roles, name, roles);
    this.#callers.set(key, caller);
    return { via, caller, roles };
  }
}

export function createAccess(options: AccessOptions): Access {
  return new Access(options);
}
