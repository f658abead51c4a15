import { setFlagsFromString } from 'node:v8';

/**
 * Makes V8 collect garbage once its heap has grown by `percent`. With memory to spare, it would wait for 300%. The
 * bound lasts for the life of the process, since indexing goes on after the import has ended.
 */
export function boundHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}
