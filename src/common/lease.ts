import { randomUUID } from 'node:crypto';
import { pause, subordinate } from './retry.ts';

const POLL_MS = 250;

/**
 * The right of one process to do some work until a time. A frozen process may wake and still believe that it holds
 * one, so the work has to be safe when it is done twice.
 */
export interface Lease {
  readonly token: string;
  readonly until: number;
}

/** Where one lease is kept. */
export interface LeaseStore {
  readonly termMs: number;
  /** Stores the lease unless another token holds a valid one. Resolves to whether it did. */
  take(lease: Lease): Promise<boolean>;
  release(token: string): Promise<unknown>;
}

export function newLease(token: string, termMs: number): Lease {
  return { token, until: Date.now() + termMs };
}

export function isValid(lease: Lease | undefined): boolean {
  return lease !== undefined && lease.until > Date.now();
}

/** Waits for the lease, runs `work` under it, and frees it. Does nothing if `signal` is aborted during the wait. */
export async function withLease(
  store: LeaseStore,
  signal: AbortSignal,
  work: (held: AbortSignal, token: string) => Promise<void>,
): Promise<void> {
  const token = randomUUID();
  const take = (): Promise<boolean> => store.take(newLease(token, store.termMs));
  while (!(await take())) {
    await pause(POLL_MS, signal);
    if (signal.aborted) return;
  }
  try {
    await whileRenewing({ renew: take, everyMs: store.termMs / 4 }, signal, (held) => work(held, token));
  } finally {
    await store.release(token);
  }
}

/** Runs `work` while a lease is renewed. `held` is aborted with `signal`, or when `renew` finds the lease taken. */
export async function whileRenewing<T>(
  { renew, everyMs }: { renew(): Promise<boolean>; everyMs: number },
  signal: AbortSignal,
  work: (held: AbortSignal) => Promise<T>,
): Promise<T> {
  const held = subordinate(signal);
  const renewing = (async (): Promise<void> => {
    for (await pause(everyMs, held.signal); !held.signal.aborted; await pause(everyMs, held.signal)) {
      // A failed renewal is no loss: while the store is unreachable, nobody else can take the lease either.
      if (!(await renew().catch(() => true))) held.abort();
    }
  })();
  try {
    return await work(held.signal);
  } finally {
    held.abort();
    await renewing;
  }
}
