import type { Indices } from './indices.ts';
import type { Searcher } from './searcher.ts';

export interface Engine extends Searcher {
  readonly name: 'elasticsearch' | 'sqlite';
  readonly indices: Indices;
  close(): Promise<void>;
}
