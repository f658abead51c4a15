import { FoldexError, quote } from '../common/errors.ts';

/** The folder in which a directory and a bucket keep unfinished uploads. */
export const UPLOADS = '.uploads';
const MAX_SEGMENT_BYTES = 255;
const MAX_KEY_BYTES = 900;

/** Refuses a key that any of the storages could not hold as it is, or that would lead out of one. */
export function requireKey(key: string): string {
  const segments = key.split('/');
  const isValid =
    key.isWellFormed() &&
    Buffer.byteLength(key) <= MAX_KEY_BYTES &&
    segments[0] !== UPLOADS &&
    segments.every(
      (segment) => !/^\.{0,2}$|[\\\p{Cc}]/u.test(segment) && Buffer.byteLength(segment) <= MAX_SEGMENT_BYTES,
    );
  if (isValid) return key;
  const rule = `Use at most ${MAX_KEY_BYTES} bytes, in parts of 1 to ${MAX_SEGMENT_BYTES} that are not "." or "..", without "\\" or control characters.`;
  throw new FoldexError('invalid_request', `${quote(key)} cannot name a stored object. ${rule}`);
}

export function requireFolder(folder: string): string {
  return folder === '' ? folder : `${requireKey(folder.replace(/\/$/, ''))}/`;
}
