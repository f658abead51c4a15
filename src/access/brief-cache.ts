import { setTimeout } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';

const FRESH_MS = 250;

/**
 * Caches a look-up for 250 ms, which spares most requests a round trip to the store.
 * Code that takes a right away awaits `outlastBriefCaches` before it answers, so that no process honours it later.
 */
export function briefCache<T>(look: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const looks = new LRUCache<string, Promise<T>>({ max: 10_000, ttl: FRESH_MS, ttlResolution: 0 });
  return (key) => {
    const shared = looks.get(key);
    if (shared) return shared;
    const fresh = look(key);
    looks.set(key, fresh);
    return fresh;
  };
}

export function outlastBriefCaches(): Promise<void> {
  return setTimeout(FRESH_MS + 25);
}
