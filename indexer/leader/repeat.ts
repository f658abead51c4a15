import { backoff, isOutage, pause } from '../../src/common/retry.ts';
import type { Context } from '../context.ts';

/** Runs `task` again and again until `signal` is aborted, resting longer with each failure in a row. Never rejects. */
export async function repeat(
  { log }: Context,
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
      if (failures++ % 25 > 0) continue;
      if (isOutage(error)) log.warn({ reason: (error as Error).message }, 'Indexing waits for a server');
      else log.error({ err: error }, 'Indexing failed; trying again');
    }
  }
}
