import { setTimeout } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';

const FRESH_MS = 250;

/**
 * Lets requests share a look-up that began a moment ago, which spares most of them a round trip to the store.
 * Whoever takes a right away calls `outlastRecent` before answering, so no process honours it after that answer.
 */
export function recent<T>(look: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const looks = new LRUCache<string, Promise<T>>({ max: 10_000, ttl: FRESH_MS, ttlResolution: 0 });
  return (key) => {
    const shared = looks.get(key);
    if (shared) return shared;
    const fresh = look(key);
    looks.set(key, fresh);
    return fresh;
  };
}

export function outlastRecent(): Promise<void> {
  return setTimeout(FRESH_MS + 25);
}
