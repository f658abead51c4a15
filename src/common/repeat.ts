import type { Log } from './log.ts';
import { AccessRefused, backoff, isOutage, pause } from './retry.ts';

/** Of failures in a row, the first is logged, and then one in this many: about one a minute. */
const LOG_EVERY = 25;

/**
 * Runs `task` again and again until `signal` is aborted, with backoff after failures. It never rejects.
 * `activity` begins the lines that it logs, as in "Indexing failed".
 */
export async function repeat(
  log: Log,
  activity: string,
  signal: AbortSignal,
  task: (signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  for (let failures = 0; !signal.aborted; await pause(backoff(failures), signal)) {
    const startedAt = Date.now();
    try {
      await task(signal);
      failures = 0;
    } catch (error) {
      if (signal.aborted) return;
      if (Date.now() - startedAt > 60_000) failures = 0;
      if (failures++ % LOG_EVERY > 0) continue;
      if (error instanceof AccessRefused) log.error({ reason: error.message }, `${activity} is refused`);
      else if (isOutage(error)) log.warn({ reason: (error as Error).message }, `${activity} waits for a server`);
      else log.error({ err: error }, `${activity} failed; trying again`);
    }
  }
}
