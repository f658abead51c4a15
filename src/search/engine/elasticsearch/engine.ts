import type { Engine } from '../engine.ts';
import { openClient } from './client.ts';
import { diagnose } from './diagnose.ts';
import { find } from './find.ts';
import { ElasticsearchIndices } from './indices.ts';
import type { ElasticsearchOptions } from './options.ts';

export function openElasticsearchEngine(options: ElasticsearchOptions, prefix: string): Engine {
  const client = openClient(options);
  return {
    name: 'elasticsearch',
    indices: new ElasticsearchIndices(client, prefix),
    find: (request) => find(client, prefix, request),
    diagnose: () => diagnose(client, prefix),
    close: () => client.close(),
  };
}
