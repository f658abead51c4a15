import { FoldexError } from '../common/errors.ts';

/**
 * The options that Foldex decides itself. In a URL they would replace a read's snapshot, send reads to a secondary,
 * confirm a write before it is durable, or change the types that are read back.
 */
const FIXED_OPTION =
  /^(readConcern(Level)?|readPreference(Tags)?|maxStalenessSeconds|writeConcern|w|wtimeout(MS)?|j|journal|fsync|raw|promote\w+|useBigInt64|fieldsAsRaw|ignoreUndefined)$/i;

export const ESCAPE_CURE =
  'In a user name or password, write "@" as %40, ":" as %3A, "/" as %2F, "?" as %3F and "%" as %25.';

/** The URL without the options that would weaken a guarantee. */
export function withoutFixedOptions(url: string): string {
  const start = url.indexOf('?');
  if (start < 0) return url;
  const isFixed = (pair: string): boolean =>
    [...new URLSearchParams(pair)].some(
      ([name, value]) => FIXED_OPTION.test(name) && !(/^j/i.test(name) && value === 'true'),
    );
  const kept = url
    .slice(start + 1)
    .split('&')
    .filter((pair) => !isFixed(pair));
  return url.slice(0, start) + (kept.length > 0 ? `?${kept.join('&')}` : '');
}

/** The driver would take the part of a password after an "@" for a host, look it up, and name it in its error. */
export function requireEscapedCredentials(url: string): void {
  const rest = url.replace(/^[^/]*\/\//, '').replace(/\?\w+=.*$/s, '');
  if (!/[@/?#].*@/s.test(rest)) return;
  throw new FoldexError('invalid_settings', `MONGO_URL has an unescaped character before its last "@". ${ESCAPE_CURE}`);
}

/** The driver's reason for refusing a URL, unless that reason repeats the URL or its password. */
export function invalidUrl(url: string, { message }: Error): FoldexError {
  const password = /^[^/]*\/\/[^:]*:(.+)@/s.exec(url)?.[1];
  const isSafe = !message.includes('://') && !(password && message.includes(password));
  const cure = `Write it as in mongodb://localhost/foldex?replicaSet=rs0.${password ? ` ${ESCAPE_CURE}` : ''}`;
  return new FoldexError(
    'invalid_settings',
    `MONGO_URL is not a valid connection string${isSafe ? ` (${message})` : ''}. ${cure}`,
  );
}
