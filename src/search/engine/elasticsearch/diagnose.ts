import { randomBytes } from 'node:crypto';
import type { Client } from '@elastic/elasticsearch';
import { Schema } from '../../../schema/schema.ts';
import { mappingOf } from '../../document/mapping.ts';
import type { EngineFault } from '../engine.ts';
import { faultOf, reasonOf } from './client.ts';
import { createIndex } from './index-settings.ts';

/** The lowest default of `max_clause_count`. Queries are built to stay below it. */
const CLAUSES = 1024;
const SUPPORTED = 'Foldex needs Elasticsearch 8 or later, or OpenSearch 2 or later.';

/** Does what Foldex does on an index of its own, and drops that again. */
export async function diagnose(client: Client, prefix: string): Promise<EngineFault[]> {
  const faults = new Map<string, EngineFault>();
  const attempt = async (action: string, request: () => Promise<unknown>): Promise<boolean> => {
    try {
      await request();
      return true;
    } catch (error) {
      const { cause, cure } = faultOf(error) ?? {
        cause: `Elasticsearch fails to ${action}: ${reasonOf(error as Error)}.`,
        cure: `Check ELASTICSEARCH_URL and the log of the server. ${SUPPORTED}`,
      };
      if (!faults.has(cure)) faults.set(cure, { cause, cure });
      return false;
    }
  };
  if (!(await attempt('list indices', () => client.indices.getAlias({ index: `${prefix}-*` })))) {
    return [...faults.values()];
  }

  const index = `${prefix}-doctor-${randomBytes(4).toString('hex')}`;
  const probe = { index, alias: `${index}-docs`, shards: 1, mapping: mappingOf(new Schema(undefined)) };
  if (await attempt('create an index', () => createIndex(client, probe))) {
    const should = Array.from({ length: CLAUSES }, (_, name) => ({ term: { name: String(name) } }));
    await attempt('write', () => client.index({ index, id: 'probe', document: { name: 'probe' }, refresh: true }));
    await attempt('search', () => client.search({ index, query: { prefix: { name: 'p' } } }));
    await attempt('search', () => client.search({ index, query: { bool: { should } } }));
    await attempt(`drop the index ${index}`, () => client.indices.delete({ index }));
  }
  return [...(await versionFaults(client)), ...faults.values()];
}

/** Asking for the version needs a right that Foldex can do without, so a refusal is no fault. */
async function versionFaults(client: Client): Promise<EngineFault[]> {
  const info = await client.info().catch(() => undefined);
  const { number = '', distribution } = (info?.version ?? {}) as { number?: string; distribution?: string };
  const [product, lowest] = distribution === 'opensearch' ? ['OpenSearch', 2] : ['Elasticsearch', 8];
  const isOld = Number.parseInt(number, 10) < lowest;
  return isOld ? [{ cause: `The server is ${product} ${number}.`, cure: `Upgrade it. ${SUPPORTED}` }] : [];
}
