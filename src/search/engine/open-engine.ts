import { withVocabularies } from '../vocabulary/word-log.ts';
import type { ElasticsearchOptions } from './elasticsearch/options.ts';
import type { Engine } from './engine.ts';

export interface EngineOptions {
  /** Without it, the engine is SQLite in `dataDir`. */
  readonly elasticsearch?: ElasticsearchOptions;
  readonly dataDir: string;
  readonly prefix: string;
}

/** Loads only the driver that is needed. It does not wait for a server. */
export async function openEngine({ elasticsearch, dataDir, prefix }: EngineOptions): Promise<Engine> {
  return withVocabularies(
    elasticsearch
      ? (await import('./elasticsearch/engine.ts')).openElasticsearchEngine(elasticsearch, prefix)
      : (await import('./sqlite/engine.ts')).openSqliteEngine(dataDir, prefix),
  );
}
