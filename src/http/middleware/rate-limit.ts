import { LRUCache } from 'lru-cache';
import { FoldexError } from '../../common/errors.ts';
import type { HttpSettings } from '../../config/http-settings.ts';

/** A token bucket for each key. The function that it returns takes one request from a bucket, or refuses it. */
export function rateLimit(settings: NonNullable<HttpSettings['rateLimit']>): (key: string) => void {
  const { perSecond, burst = Math.ceil(perSecond) } = settings;
  const buckets = new LRUCache<string, { left: number; at: number }>({ max: 50_000 });
  return (key) => {
    const at = performance.now() / 1000;
    const bucket = buckets.get(key);
    const left = bucket ? Math.min(burst, bucket.left + (at - bucket.at) * perSecond) : burst;
    if (left < 1) {
      const retryAfter = Math.ceil((1 - left) / perSecond);
      const message = `A caller may send ${perSecond} requests a second. Try again in ${retryAfter} s.`;
      throw new FoldexError('rate_limited', message, { retryAfter });
    }
    buckets.set(key, { left: left - 1, at });
  };
}
