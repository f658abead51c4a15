import { v7 } from 'uuid';

/** A UUID that sorts by time, so that new folders land at the end of the stores' indexes. */
export function newId(): string {
  // uuid joins its result from pieces; a flat copy takes a tenth of the memory.
  return Buffer.from(v7(), 'latin1').toString('latin1');
}

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}
