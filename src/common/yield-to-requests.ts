import { setImmediate } from 'node:timers/promises';

/** A request on the embedded back end is answered within about this many turns of the event loop. */
const TURNS = 8;

let queue: Promise<void> = Promise.resolve();

/**
 * Bulk work calls this before each slice. The slices of all such work then run one at a time, with enough turns of the
 * event loop between two of them that a request waits for one slice, not for one at each of its steps.
 */
export function yieldToRequests(): Promise<void> {
  queue = queue.then(async () => {
    for (let turn = 0; turn < TURNS; turn++) await setImmediate();
  });
  return queue;
}
