import { randomUUID } from 'node:crypto';

/** Milliseconds, then twelve bits that count the ids within one. */
let clock = { ms: 0, count: 0, prefix: '' };

/**
 * A UUID of version 7, which sorts by time, so that new folders land at the end of the stores' indexes. Its random part
 * comes from `randomUUID`, which draws its entropy in bulk.
 */
export function newId(): string {
  const ms = Math.max(Date.now(), clock.count < 0xfff ? clock.ms : clock.ms + 1);
  if (ms === clock.ms) clock.count++;
  else clock = { ms, count: 0, prefix: ms.toString(16).padStart(12, '0').replace(/^.{8}/, '$&-') };
  const id = `${clock.prefix}-${(0x7000 + clock.count).toString(16)}${randomUUID().slice(18)}`;
  // A flat copy takes a fraction of the memory of the pieces.
  return Buffer.from(id, 'latin1').toString('latin1');
}

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}
