import { setTimeout } from 'node:timers/promises';
import { FoldexError, hasCode } from './errors.ts';

const FIRST_WAIT_MS = 50;
const LONGEST_WAIT_MS = 3000;

/** Resolves after `ms`, or at once on an abort. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await setTimeout(Math.max(0, ms), undefined, { signal }).catch(() => {});
}

/** A controller that is aborted with `parent`. Abort it when its work is over, so that `parent` lets go of it. */
export function subordinate(parent: AbortSignal): AbortController {
  const controller = new AbortController();
  if (parent.aborted) controller.abort();
  else parent.addEventListener('abort', () => controller.abort(), { signal: controller.signal });
  return controller;
}

/** The wait before a retry, doubled with each failure. Jitter keeps processes from retrying in step. */
export function backoff(failures: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** failures, LONGEST_WAIT_MS) * (0.5 + Math.random() / 2);
}

export function isOutage(error: unknown): boolean {
  return hasCode(error, 'store_unavailable', 'search_unavailable', 'overloaded');
}

/** A server that answers, but refuses the login, a right or a feature. Waiting does not cure that. */
export class AccessRefused extends FoldexError {}

/** Repeats `work` for as long as a server is unavailable. */
export async function throughOutages<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      if (!isOutage(error) || error instanceof AccessRefused) throw error;
    }
    await pause(backoff(failures), signal);
  }
}
