import type { Engine } from '../engine.ts';
import { openClient } from './client.ts';
import { find } from './find.ts';
import { ElasticsearchIndices } from './indices.ts';
import type { ElasticsearchOptions } from './options.ts';

export function openElasticsearchEngine(options: ElasticsearchOptions, prefix: string): Engine {
  const client = openClient(options);
  return {
    name: 'elasticsearch',
    indices: new ElasticsearchIndices(client, prefix),
    find: (request) => find(client, prefix, request),
    close: () => client.close(),
  };
}
