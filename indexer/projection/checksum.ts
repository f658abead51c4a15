import { crc32 } from 'node:zlib';
import type { SearchFields } from '../../src/search/document/document.ts';

/** Of the fields that an engine indexes and does not store. The levels and the order follow from fields that are stored. */
export function checksumOf(search: Omit<SearchFields, 'checksum'>): number {
  const { words, keys, parentKey = '', sortKey, values, ranks, branches } = search;
  // Joining takes half the time of JSON. The lengths of the lists keep their ends apart.
  const facts: (string | number)[] = [parentKey, sortKey, keys.length, ...keys];
  for (const field in words) facts.push(field, words[field] as string);
  for (const lists of [values, ranks]) {
    for (const field in lists) facts.push(field, lists[field]?.length ?? 0, lists[field]?.join('\0') ?? '');
    facts.push('');
  }
  return crc32(branches?.join() ?? '', crc32(facts.join('\0')));
}
