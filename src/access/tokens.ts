import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { FoldexError, quote } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import type { Roles } from '../schema/roles.ts';
import type { Records } from '../tree/db/store.ts';
import { briefCache, outlastBriefCaches } from './brief-cache.ts';
import { hasExpired, type Principal, unauthenticated } from './principal.ts';
import { requireRoles } from './roles.ts';
import { digestOf, matchesDigest, newSecret } from './secrets.ts';

const TOKEN = 'token';
const FORMAT = /^fdx_([0-9a-f]{12})_[\w-]{43}$/;

export const TokenInput = z.strictObject({
  roles: z.array(z.string()).min(1).max(100),
  name: z
    .string()
    .regex(/^[\w.@-]{1,64}$/, 'use up to 64 letters, digits and "_.@-"')
    .optional()
    .describe('Shown in the journal. Tokens with one name are one caller. Default: the id.'),
  expiresInDays: z.number().positive().max(36_500).nullable().default(365).describe('`null`: never.'),
});

export const Token = z.object({
  id: z.string(),
  name: z.string(),
  roles: z.array(z.string()),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  revokedAt: z.iso.datetime().nullable(),
});

export const NewToken = Token.extend({ token: z.string().describe('Shown only this once.') });

export type Token = z.infer<typeof Token>;
export type NewToken = z.infer<typeof NewToken>;
type StoredToken = Token & { digest: string };

/** API tokens. A revoked one stays on record, so revoking the last one does not open the service again. */
export class Tokens {
  readonly #stored = briefCache((id) => this.records.get<StoredToken>(TOKEN, id));
  readonly #any = briefCache(async () => (await this.records.list(TOKEN, { limit: 1 })).length > 0);
  #seenAny = false;

  constructor(
    private readonly records: Records,
    private readonly knownRoles: () => Promise<Roles>,
  ) {}

  async everMade(): Promise<boolean> {
    if (!this.#seenAny && (await this.#any(''))) this.#seenAny = true;
    return this.#seenAny;
  }

  async create(input: z.input<typeof TokenInput>): Promise<NewToken> {
    const { roles, name, expiresInDays } = parse(TokenInput, input);
    requireRoles(await this.knownRoles(), roles);
    const wasOpen = !(await this.everMade());
    const id = randomBytes(6).toString('hex');
    const secret = `fdx_${id}_${newSecret()}`;
    const now = Date.now();
    const expiresAt = expiresInDays === null ? null : new Date(now + expiresInDays * 86_400_000).toISOString();
    const token = { id, name: name ?? id, roles, createdAt: new Date(now).toISOString(), expiresAt, revokedAt: null };
    await this.records.update<StoredToken>(TOKEN, id, () => ({ ...token, digest: digestOf(secret) }));
    if (wasOpen) await outlastBriefCaches();
    return { ...token, token: secret };
  }

  /** In the order of their ids. */
  async list(after?: string, limit?: number): Promise<Token[]> {
    return (await this.records.list<StoredToken>(TOKEN, { after, limit })).map(({ value }) => Token.parse(value));
  }

  /** Takes an id or the token itself. Once this resolves, no process accepts the token or its sessions. */
  async revoke(idOrToken: string): Promise<Token> {
    const id = FORMAT.exec(idOrToken)?.[1] ?? idOrToken;
    const revokedAt = new Date().toISOString();
    const token = await this.records.update<StoredToken>(TOKEN, id, (stored) =>
      stored && !stored.revokedAt ? { ...stored, revokedAt } : stored,
    );
    if (!token) throw new FoldexError('not_found', `There is no token ${quote(id)}. List the tokens to find its id.`);
    await outlastBriefCaches();
    return Token.parse(token);
  }

  async verify(secret: string): Promise<Principal> {
    const id = FORMAT.exec(secret)?.[1];
    const token = id === undefined ? undefined : await this.#stored(id);
    return principalOf(token && matchesDigest(secret, token.digest) ? token : undefined);
  }

  async requireValid(id: string): Promise<void> {
    principalOf(await this.#stored(id));
  }
}

function principalOf(token: StoredToken | undefined): Principal {
  const cure = 'An admin makes one with "foldex token create".';
  if (!token) throw unauthenticated(`This is not a token of this service. ${cure}`);
  if (token.revokedAt) throw unauthenticated(`The token was revoked; use a new one. ${cure}`);
  if (hasExpired(token)) throw unauthenticated(`The token expired at ${token.expiresAt}; use a new one. ${cure}`);
  return { name: `token:${token.name}`, roles: token.roles, expiresAt: token.expiresAt, tokenId: token.id };
}
