import { Consumer } from '../src/changes/consumer.ts';
import type { Log } from '../src/common/log.ts';
import type { Jobs } from '../src/jobs/jobs.ts';
import type { TextReader } from '../src/search/document/body-sources.ts';
import type { Indices } from '../src/search/engine/indices.ts';
import type { Records } from '../src/tree/db/store.ts';
import type { Tree } from '../src/tree/db/tree.ts';
import type { IndexSettings } from './settings.ts';

/** What the parts of the indexer work with. */
export interface IndexerContext {
  readonly tree: Tree;
  readonly records: Records;
  readonly indices: Indices;
  readonly readText: TextReader;
  readonly jobs: Jobs;
  readonly settings: IndexSettings;
  readonly log: Log;
}

/** The actor of the jobs and the journal entries that the indexer makes by itself. */
export const INDEXER = 'indexer';

export function indexerConsumer({ tree, log }: IndexerContext): Consumer {
  return new Consumer({ tree, log, name: INDEXER, activity: 'Indexing' });
}

export const REBUILD = 'rebuild';
export const REBUILD_PART = 'rebuild-part';
export const ROLLBACK = 'rollback';
export const CLEANUP = 'cleanup';
export const VERIFY = 'verify';
