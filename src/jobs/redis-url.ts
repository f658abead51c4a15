import { FoldexError } from '../common/errors.ts';

export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly isTls: boolean;
  /** The URL's query, such as `family=6`. */
  readonly options: Readonly<Record<string, string>>;
}

/** Parses REDIS_URL. Its error never repeats any part of the URL, which may hold a password. */
export function parseRedisUrl(text: string): RedisAddress {
  try {
    const url = new URL(text);
    // An unescaped "/", "?" or "#" in a password turns the rest of it into a path, a query or a fragment.
    if (!/^(\/\d*)?$/.test(url.pathname) || url.hash !== '' || url.search.includes('@')) throw new Error();
    const [username, password] = [url.username, url.password].map((part) => decodeURIComponent(part) || undefined);
    return {
      host: url.hostname.replace(/^\[(.*)\]$/, '$1') || '127.0.0.1',
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1) || url.searchParams.get('db')),
      // As in redis-cli, a single credential is the password.
      ...(/^[^@]*\/\/[^@]*:[^@]*@/.test(text) ? { username, password } : { password: username }),
      isTls: url.protocol === 'rediss:',
      options: Object.fromEntries(url.searchParams),
    };
  } catch {
    throw new FoldexError(
      'invalid_settings',
      'REDIS_URL is not a valid URL, such as redis://user:password@localhost:6379/0. In a password, write "/" as %2F, "%" as %25, "?" as %3F and "#" as %23.',
    );
  }
}
