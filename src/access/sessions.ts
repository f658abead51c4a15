import type { Records } from '../tree/db/store.ts';
import { everyRecord } from '../tree/maintenance/retention.ts';
import { briefCache, outlastBriefCaches } from './brief-cache.ts';
import { hasExpired, type Principal, unauthenticated } from './principal.ts';
import { digestOf, newSecret } from './secrets.ts';
import type { Tokens } from './tokens.ts';

const SESSION = 'session';

export interface Session {
  /** The digest of the cookie's value, which itself is never stored. */
  readonly id: string;
  readonly principal: Principal;
  /** A write that the cookie authenticates has to carry this too. */
  readonly csrfToken: string;
  /** The remembered point, as `dim` is written. */
  readonly dim: string | null;
  readonly usedAt: number;
}

/** Browsers' sessions. They live in the store, and end when idle, at sign-out, and with their token. */
export class Sessions {
  readonly #stored = briefCache((id) => this.records.get<Session>(SESSION, id));
  readonly #touch = briefCache((id) => this.#change(id, { usedAt: Date.now() }));

  constructor(
    private readonly records: Records,
    private readonly tokens: Tokens,
    private readonly idleMs: number,
  ) {}

  async start(principal: Principal, dim: string | null): Promise<{ cookie: string; session: Session }> {
    const cookie = newSecret();
    const session = { id: digestOf(cookie), principal, csrfToken: newSecret(), dim, usedAt: Date.now() };
    await this.records.update<Session>(SESSION, session.id, () => session);
    return { cookie, session };
  }

  async resume(cookie: string): Promise<Session> {
    const session = await this.#stored(digestOf(cookie));
    if (!session || this.#hasEnded(session)) throw unauthenticated('The session has ended. Sign in again.');
    if (session.principal.tokenId) await this.tokens.requireValid(session.principal.tokenId);
    return session;
  }

  /** Records that the session is in use, at most once a minute, so that most reads cause no write. */
  async touch(session: Session): Promise<void> {
    if (Date.now() - session.usedAt > Math.min(60_000, this.idleMs / 10)) await this.#touch(session.id);
  }

  async remember(session: Session, dim: string | null): Promise<Session> {
    await this.#change(session.id, { dim });
    await outlastBriefCaches();
    return { ...session, dim };
  }

  async end(cookie: string): Promise<void> {
    await this.records.update(SESSION, digestOf(cookie), () => undefined);
    await outlastBriefCaches();
  }

  /** Deletes the records of sessions that have ended. */
  async sweep(signal?: AbortSignal): Promise<void> {
    for await (const { id, value } of everyRecord<Session>(this.records, SESSION, signal)) {
      if (!this.#hasEnded(value)) continue;
      await this.records.update<Session>(SESSION, id, (kept) => (kept && this.#hasEnded(kept) ? undefined : kept));
    }
  }

  #hasEnded(session: Session): boolean {
    return Date.now() - session.usedAt > this.idleMs || hasExpired(session.principal);
  }

  #change(id: string, change: Partial<Session>): Promise<unknown> {
    return this.records.update<Session>(SESSION, id, (stored) => stored && { ...stored, ...change });
  }
}
