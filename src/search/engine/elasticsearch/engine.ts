import type { EngineBackend } from '../engine.ts';
import { openClient } from './client.ts';
import { diagnose } from './diagnose.ts';
import { count, find } from './find.ts';
import { ElasticsearchIndices } from './indices.ts';
import type { ElasticsearchOptions } from './options.ts';
import { wordLogOf } from './word-log.ts';

export function openElasticsearchEngine(options: ElasticsearchOptions, prefix: string): EngineBackend {
  const client = openClient(options);
  return {
    name: 'elasticsearch',
    indices: new ElasticsearchIndices(client, prefix),
    find: (request) => find(client, prefix, request),
    count: (request) => count(client, prefix, request),
    wordLog: wordLogOf(client, prefix),
    diagnose: () => diagnose(client, prefix),
    close: () => client.close(),
  };
}
