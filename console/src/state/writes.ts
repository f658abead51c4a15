import { cache } from '../data/api.ts';
import { warnWhile } from './unsaved.ts';

let pending = 0;

/** Counts `write` as under way until it ends. Meanwhile undo waits, and leaving the page asks first. */
export async function tracked<Result>(write: Promise<Result>): Promise<Result> {
  pending++;
  try {
    return await write;
  } finally {
    pending--;
  }
}

export function hasPendingWrites(): boolean {
  return pending > 0 || cache.isMutating() > 0;
}

warnWhile(hasPendingWrites);
