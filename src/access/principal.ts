import { FoldexError } from '../common/errors.ts';

/** The user or program that a token or a JWT identifies. */
export interface Principal {
  /** `token:NAME` or `oidc:SUBJECT`, so that neither kind can pass for the other. */
  readonly name: string;
  readonly roles: readonly string[];
  readonly expiresAt: string | null;
  readonly tokenId?: string;
}

export function hasExpired({ expiresAt }: Pick<Principal, 'expiresAt'>): boolean {
  return expiresAt !== null && Date.parse(expiresAt) <= Date.now();
}

export function unauthenticated(message: string): FoldexError {
  return new FoldexError('unauthenticated', message);
}
