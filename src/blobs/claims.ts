import { setTimeout } from 'node:timers/promises';
import { putObject } from './objects.ts';
import type { Storage, StoredObject } from './storage.ts';
import { isAbandoned, newUploadId } from './upload-ids.ts';

/*
 * Claims keep a collection from deleting bytes that an upload is about to name. Each side first writes its claim on the
 * hash, and then looks for the other side's, so at least one of them sees the other. A collection that sees a hold
 * leaves the bytes; an upload that sees a deletion waits for its end, and then writes the bytes.
 */

const CLAIMS = 'claims/';
/** A collection starts no deletion later than this after its claim. */
const DELETION_WINDOW_MS = 20_000;
/** So an upload need wait no longer than this for a collection that was killed on another machine. */
const LONGEST_WAIT_MS = 90_000;
const POLL_MS = 50;

type Kind = 'hold' | 'delete';
export type Release = () => Promise<void>;

/** Keeps collections away from `hash` until it is released, its process ends, or an hour has passed. */
export async function hold(storage: Storage, hash: string): Promise<Release> {
  const release = await claim(storage, hash, 'hold');
  try {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    while ((await isClaimed(storage, hash, 'delete')) && performance.now() < deadline) await setTimeout(POLL_MS);
    return release;
  } catch (error) {
    await release();
    throw error;
  }
}

/** Runs `work` while uploads of `hash` wait, unless one holds it. `work` deletes only while `mayDelete()` is true. */
export async function unlessHeld(
  storage: Storage,
  hash: string,
  work: (mayDelete: () => boolean) => Promise<void>,
): Promise<void> {
  const deadline = performance.now() + DELETION_WINDOW_MS;
  const release = await claim(storage, hash, 'delete');
  try {
    if (!(await isClaimed(storage, hash, 'hold'))) await work(() => performance.now() < deadline);
  } finally {
    await release();
  }
}

export async function removeAbandonedClaims(storage: Storage): Promise<number> {
  let removed = 0;
  for await (const object of storage.list(CLAIMS)) {
    if (isLive(object)) continue;
    await storage.delete(object.key);
    removed++;
  }
  return removed;
}

async function claim(storage: Storage, hash: string, kind: Kind): Promise<Release> {
  const key = `${CLAIMS}${hash}/${kind}.${newUploadId()}`;
  await putObject(storage, key, []);
  // A claim that cannot be deleted now expires.
  return () => storage.delete(key).catch(() => {});
}

async function isClaimed(storage: Storage, hash: string, kind: Kind): Promise<boolean> {
  for await (const object of storage.list(`${CLAIMS}${hash}/`)) {
    if (object.key.includes(`/${kind}.`) && isLive(object)) return true;
  }
  return false;
}

function isLive({ key, storedAt }: StoredObject): boolean {
  return !isAbandoned(key.slice(key.lastIndexOf('.') + 1), storedAt);
}
