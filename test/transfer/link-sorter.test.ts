import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LinkSorter } from '../../src/transfer/import/records/link-sorter.ts';
import { propertyRuns } from '../support/property-runs.ts';

it('sorts links by category, and keeps their order within one', () => {
  const link = fc.record({
    category: fc.oneof(fc.nat(3), fc.nat(40_000)),
    ref: fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.nat(30_000).map((length) => 'ü'.repeat(length)),
    ),
    rank: fc.nat(999),
  });
  const property = fc.property(fc.array(link), (links) => {
    const sorter = new LinkSorter();
    for (const { category, ref, rank } of links) sorter.add(category, ref, rank);
    expect([...sorter.sorted()]).toEqual([...links].sort((a, b) => a.category - b.category));
  });
  fc.assert(property, propertyRuns(100));
});

it('is full by the bytes of its refs, long before their number', () => {
  const sorter = new LinkSorter();
  let count = 0;
  for (; !sorter.isFull; count++) sorter.add(count % 7, 'x'.repeat(1024), 0);
  expect(count).toBe(16 * 1024);
});
