import { FoldexError, quote } from '../common/errors.ts';

/** The keys of stored bytes and of what is made from them. They are stored data, and never change. */
export const BLOBS = 'blobs/';
export const DERIVED = 'derived/';

export function blobKey(hash: string): string {
  return BLOBS + fannedOut(hash);
}

export function derivedFolder(hash: string): string {
  return `${DERIVED}${fannedOut(hash)}/`;
}

/** The hash to which a key belongs, or `undefined` for an object that Foldex did not write. */
export function hashIn(key: string): string | undefined {
  const hash = key.split('/')[2] ?? '';
  return isHash(hash) && (key === blobKey(hash) || key.startsWith(derivedFolder(hash))) ? hash : undefined;
}

function fannedOut(hash: string): string {
  if (!isHash(hash)) throw new FoldexError('invalid_request', `${quote(hash)} is no SHA-256 in lower-case hex.`);
  return `${hash.slice(0, 2)}/${hash}`;
}

function isHash(text: string): boolean {
  return /^[0-9a-f]{64}$/.test(text);
}
