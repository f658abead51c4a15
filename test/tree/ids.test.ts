import { afterEach, expect, test, vi } from 'vitest';
import { newId } from '../../src/common/ids.ts';

afterEach(() => vi.useRealTimers());

test('an id is a UUID of version 7 that starts with the time', () => {
  vi.useFakeTimers({ now: 0x0200_1234_5678 });
  expect(newId()).toMatch(/^02001234-5678-7000-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/);
});

test('ids rise, also when a millisecond has too many and when the clock is set back', () => {
  vi.useFakeTimers({ now: 0x0300_0000_0000 });
  const ids = Array.from({ length: 10_000 }, newId);
  vi.setSystemTime(0);
  ids.push(newId());
  expect(ids).toEqual([...new Set(ids)].sort());
  expect(ids.filter((id) => id[14] !== '7')).toEqual([]);
});
