const { TEST_MONGO_URL, TEST_ELASTICSEARCH_URL, TEST_REDIS_URL } = process.env;

/** The real servers, when their URLs are set. Each test uses a database and a prefix of its own on them. */
export const servers =
  TEST_MONGO_URL && TEST_ELASTICSEARCH_URL && TEST_REDIS_URL
    ? { mongoUrl: TEST_MONGO_URL, elasticsearchUrl: TEST_ELASTICSEARCH_URL, redisUrl: TEST_REDIS_URL }
    : undefined;

export function databaseUrl(database: string, base = servers?.mongoUrl ?? '') {
  return base.replace(/^(mongodb(?:\+srv)?:\/\/[^/?]+)[^?]*/, `$1/${database}`);
}

/** Drops the database, the indices and the queues that carry this name. */
export async function dropFromServers(name: string) {
  if (!servers) return;
  const { MongoClient } = await import('mongodb');
  const mongo = new MongoClient(servers.mongoUrl);
  await mongo.db(name).dropDatabase();
  await mongo.close();

  const { openClient } = await import('../../src/search/engine/elasticsearch/client.ts');
  const elasticsearch = openClient({ url: servers.elasticsearchUrl });
  for (const index of Object.keys(await elasticsearch.indices.getAlias({ index: `${name}*` }))) {
    await elasticsearch.indices.delete({ index, ignore_unavailable: true }, { requestTimeout: 60_000 });
  }
  await elasticsearch.close();

  const { default: Bull } = await import('bull');
  const queue = new Bull(name, servers.redisUrl);
  const keys = await queue.client.keys(`*${name}*`);
  if (keys.length > 0) await queue.client.del(...keys);
  await queue.close();
}
