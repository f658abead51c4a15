const PASSING_STATUSES = [429, 502, 503, 504];
/** A 503 that waiting does not cure, and one that the service has waited for already. */
const LASTING_CODES = ['store_unusable', 'index_behind'];
const FIRST_WAIT_MS = 200;
/** A longer `Retry-After` is left to the caller. */
const LONGEST_WAIT_MS = 30_000;

/** The milliseconds to wait before a repeat, or `undefined` when a repeat would not help. */
export function waitAfter(error: unknown, failures: number): number | undefined {
  const { status, code, retryAfter = 0 } = Object(error);
  // `fetch` rejects with a TypeError when the network fails.
  if (!(error instanceof TypeError) && (!PASSING_STATUSES.includes(status) || LASTING_CODES.includes(code)))
    return undefined;
  if (retryAfter * 1000 > LONGEST_WAIT_MS) return undefined;
  return retryAfter * 1000 + Math.min(FIRST_WAIT_MS * 2 ** failures, LONGEST_WAIT_MS) * (0.5 + Math.random() / 2);
}

export function wait(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}

/** Not `randomUUID`, which browsers offer only to pages under https. */
export function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16)).join('-');
}
