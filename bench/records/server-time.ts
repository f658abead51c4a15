import assert from 'node:assert/strict';
import type { Client } from '@elastic/elasticsearch';
import { MongoClient } from 'mongodb';

/** The processor time that MongoDB and Elasticsearch have used since they started, by their own counters. */
export async function serverMs(mongoUrl: string, elasticsearch: Client): Promise<number> {
  const mongo = new MongoClient(mongoUrl);
  const status = await mongo
    .db()
    .command({ serverStatus: 1 })
    .finally(() => mongo.close());
  const { nodes } = await elasticsearch.nodes.stats({ metric: 'process' });
  const times = [
    (status.extra_info.user_time_us + status.extra_info.system_time_us) / 1000,
    ...Object.values(nodes).map(({ process }) => process?.cpu?.total_in_millis ?? 0),
  ];
  assert(
    times.every((ms) => ms > 0),
    'A server does not report its processor time.',
  );
  return times.reduce((sum, ms) => sum + ms);
}
