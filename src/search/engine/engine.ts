import type { Vocabulary } from '../vocabulary/vocabulary.ts';
import type { WordLog } from '../vocabulary/word-log.ts';
import type { Generation, Indices } from './indices.ts';
import type { Searcher } from './searcher.ts';

/** Something that keeps the engine from serving Foldex. Both parts are sentences for an operator. */
export interface EngineFault {
  readonly cause: string;
  readonly cure: string;
}

/** What a back end implements. */
export interface EngineBackend extends Searcher {
  readonly name: 'elasticsearch' | 'sqlite';
  readonly indices: Indices;
  readonly wordLog: WordLog;
  /** Tries the connection, version, rights and settings that Foldex relies on. It never rejects, and leaves no trace. */
  diagnose(): Promise<EngineFault[]>;
  close(): Promise<void>;
}

export interface Engine extends Omit<EngineBackend, 'wordLog'> {
  /** The words of a generation: at least those of every change up to its `position`. */
  vocabulary(generation: Generation & { readonly position: number }): Promise<Vocabulary>;
}
