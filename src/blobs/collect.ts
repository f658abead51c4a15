import { removeAbandonedClaims, unlessHeld } from './claims.ts';
import { BLOBS, blobKey, DERIVED, derivedFolder, hashIn } from './layout.ts';
import { removeLeftovers } from './objects.ts';
import type { Storage } from './storage.ts';

const BATCH = 500;

export interface CollectOptions {
  /** Those of `hashes` that nothing names, read afresh. It is asked about a hash again just before its deletion. */
  unused(hashes: string[]): Promise<string[]>;
  /** Bytes that were written less than this ago stay. Running uploads are safe at 0 too. */
  readonly graceMs: number;
  /** Called after the bytes of a hash are gone, while uploads of the same bytes still wait. */
  onDeleted?(hash: string): Promise<void>;
  readonly signal?: AbortSignal;
}

export interface Collected {
  blobs: number;
  derived: number;
  /** The size of both. */
  bytes: number;
  /** Unfinished uploads and claims of killed processes. */
  leftovers: number;
}

/** Deletes the bytes that nothing names, what was made from them, and what killed uploads left behind. */
export async function collect(storage: Storage, options: CollectOptions): Promise<Collected> {
  const leftovers = (await removeLeftovers(storage)) + (await removeAbandonedClaims(storage));
  const total: Collected = { blobs: 0, derived: 0, bytes: 0, leftovers };
  const isOld = (storedAt: number): boolean => options.graceMs === 0 || storedAt <= Date.now() - options.graceMs;

  const deleteUnused = (hash: string): Promise<void> =>
    unlessHeld(storage, hash, async (mayDelete) => {
      const blob = await storage.stat(blobKey(hash));
      if ((blob && !isOld(blob.storedAt)) || (await options.unused([hash])).length === 0) return;
      for await (const { key, size } of storage.list(derivedFolder(hash))) {
        if (!mayDelete()) return;
        await storage.delete(key);
        total.derived++;
        total.bytes += size;
      }
      if (!blob || !mayDelete()) return;
      await storage.delete(blob.key);
      total.blobs++;
      total.bytes += blob.size;
      await options.onDeleted?.(hash);
    });

  const candidates = new Set<string>();
  const flush = async (): Promise<void> => {
    for (const hash of candidates.size > 0 ? await options.unused([...candidates]) : []) {
      options.signal?.throwIfAborted();
      await deleteUnused(hash);
    }
    candidates.clear();
  };
  // A rendition that was finished after its original was collected is found in the second folder alone.
  for (const folder of [BLOBS, DERIVED]) {
    for await (const { key, storedAt } of storage.list(folder)) {
      options.signal?.throwIfAborted();
      const hash = hashIn(key);
      if (hash && isOld(storedAt)) candidates.add(hash);
      if (candidates.size >= BATCH) await flush();
    }
    await flush();
  }
  return total;
}
