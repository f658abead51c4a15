import type { Finder } from './finder.ts';
import type { Indices } from './indices.ts';

export interface Engine extends Finder {
  readonly name: 'elasticsearch' | 'sqlite';
  readonly indices: Indices;
  close(): Promise<void>;
}
