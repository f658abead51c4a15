import type { Client, estypes } from '@elastic/elasticsearch';
import type { IndexMapping } from '../../document/mapping.ts';
import type { IndexOptions } from '../indices.ts';
import { NO_TOMBSTONES } from './bulk.ts';
import { answerOf, PATIENT } from './client.ts';

// Servers are told apart by what they refuse, since asking for their version needs a right on the whole cluster.
const SERVERLESS = /not available when running in serverless mode/;
const NO_FLATTENED = /No handler for type \[flattened\]/;
/** On OpenSearch each property key takes up to two fields. */
const OPENSEARCH_FIELDS = 20_000;

export interface NewIndex {
  readonly index: string;
  /** The alias that hides tombstones. */
  readonly alias: string;
  readonly shards: number;
  readonly mapping: Pick<IndexMapping, 'settings' | 'mappings'>;
}

/** Creates an index for being filled: without replicas or refresh. It rejects with the client's own errors. */
export async function createIndex(client: Client, wanted: NewIndex): Promise<void> {
  const { index, alias, shards, mapping } = wanted;
  const copies = { number_of_shards: shards, number_of_replicas: 0, auto_expand_replicas: false };
  try {
    await unlessServerless(copies, (allowed) => {
      const own = { ...(mapping.settings.index as object), ...allowed, refresh_interval: -1 };
      const settings = { ...mapping.settings, index: own };
      const request = { index, settings, mappings: mapping.mappings, aliases: { [alias]: { filter: NO_TOMBSTONES } } };
      return client.indices.create(request as unknown as estypes.IndicesCreateRequest, PATIENT);
    });
  } catch (error) {
    if (!NO_FLATTENED.test(answerOf(error)) || 'dynamic_templates' in mapping.mappings) throw error;
    await createIndex(client, { ...wanted, mapping: forOpenSearch(mapping) });
  }
}

/** Turns on refresh and replicas for the indices of a pattern. */
export function activateIndices(client: Client, index: string, options: IndexOptions): Promise<unknown> {
  const { replicas, refreshInterval } = options;
  const copies = replicas === null ? { auto_expand_replicas: '0-1' } : { number_of_replicas: replicas };
  return unlessServerless(copies, (allowed) =>
    client.indices.putSettings({ index, settings: { ...allowed, refresh_interval: refreshInterval } }, PATIENT),
  );
}

/** Elastic Serverless manages shards and replicas itself, so a request that it refuses is repeated without them. */
function unlessServerless(copies: object, send: (allowed: object) => Promise<unknown>): Promise<unknown> {
  return send(copies).catch((error) => (SERVERLESS.test(answerOf(error)) ? send({}) : Promise.reject(error)));
}

/** OpenSearch has no `flattened`, and its `flat_object` neither sorts nor counts by key. So each key gets a field. */
function forOpenSearch({ settings, mappings }: NewIndex['mapping']): NewIndex['mapping'] {
  const replaced = JSON.parse(JSON.stringify(mappings), (_, value) =>
    value?.type === 'flattened' ? { type: 'object', dynamic: true } : value,
  );
  const keywords = { match_mapping_type: 'string', mapping: { type: 'keyword' } };
  const index = { ...(settings.index as object), mapping: { total_fields: { limit: OPENSEARCH_FIELDS } } };
  return {
    settings: { ...settings, index },
    mappings: { ...replaced, date_detection: false, dynamic_templates: [{ keywords }] },
  };
}
