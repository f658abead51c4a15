import type { Indices } from './indices.ts';
import type { Searcher } from './searcher.ts';

/** Something that keeps the engine from serving Foldex. Both parts are sentences for an operator. */
export interface EngineFault {
  readonly cause: string;
  readonly cure: string;
}

export interface Engine extends Searcher {
  readonly name: 'elasticsearch' | 'sqlite';
  readonly indices: Indices;
  /** Tries the connection, version, rights and settings that Foldex relies on. It never rejects, and leaves no trace. */
  diagnose(): Promise<EngineFault[]>;
  close(): Promise<void>;
}
