import type { Indices } from './indices.ts';
import type { Finder } from './searcher.ts';

export interface Engine extends Finder {
  readonly name: 'elasticsearch' | 'sqlite';
  readonly indices: Indices;
  close(): Promise<void>;
}
