import { setFlagsFromString } from 'node:v8';

let running = 0;

/**
 * Runs an import with the heap's growth bounded. With memory to spare, V8 lets its heap grow to four times what is
 * alive before it collects; one and a half times costs little more time. Afterwards V8 decides again.
 */
export async function withBoundedHeap<T>(work: () => Promise<T>): Promise<T> {
  if (running++ === 0) setFlagsFromString('--heap-growing-percent=50');
  try {
    return await work();
  } finally {
    if (--running === 0) setFlagsFromString('--heap-growing-percent=0');
  }
}
