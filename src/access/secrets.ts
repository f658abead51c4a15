import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** A secret has 256 random bits, so a fast hash is enough to make a stolen store useless. */
export function digestOf(secret: string): string {
  return hash('sha256', secret);
}

export function matchesDigest(secret: string, digest: string): boolean {
  return timingSafeEqual(Buffer.from(digestOf(secret)), Buffer.from(digest));
}
