import { randomUUID } from 'node:crypto';
import { pause, subordinate } from '../../src/common/retry.ts';
import type { Records } from '../../src/tree/db/store.ts';

const LEASE = 'lease';
const NAME = 'indexer';
const TERM_MS = 4000;
const RENEW_MS = 1000;
const ASK_MS = 250;

interface Lease {
  readonly token: string;
  readonly until: number;
}

export async function isLeased(records: Records): Promise<boolean> {
  return isValid(await records.get<Lease>(LEASE, NAME));
}

/**
 * Waits for the indexer's lease, and runs `work` until it is lost or `signal` is aborted. The lease only saves work
 * from being done twice: nothing goes wrong while two processes believe that they hold it.
 */
export async function withLease(
  records: Records,
  signal: AbortSignal,
  work: (signal: AbortSignal, token: string) => Promise<void>,
): Promise<void> {
  const token = randomUUID();
  const take = async (): Promise<boolean> => {
    const lease = await records.update<Lease>(LEASE, NAME, (stored) =>
      stored?.token === token || !isValid(stored) ? { token, until: Date.now() + TERM_MS } : stored,
    );
    return lease?.token === token;
  };
  while ((await isLeased(records)) || !(await take())) {
    await pause(ASK_MS, signal);
    if (signal.aborted) return;
  }

  const held = subordinate(signal);
  const renew = async (): Promise<void> => {
    for (await pause(RENEW_MS, held.signal); !held.signal.aborted; await pause(RENEW_MS, held.signal)) {
      // While the store is away, nobody else can take it either.
      if (!(await take().catch(() => true))) held.abort();
    }
  };
  const renewing = renew();
  try {
    await work(held.signal, token);
  } finally {
    held.abort();
    await renewing;
    await records.update<Lease>(LEASE, NAME, (stored) => (stored?.token === token ? undefined : stored));
  }
}

function isValid(lease: Lease | undefined): boolean {
  return lease !== undefined && lease.until > Date.now();
}
