import { type Db, MongoClient, type MongoClientOptions, MongoServerSelectionError } from 'mongodb';
import { FoldexError } from '../../common/errors.ts';
import { translated } from './failures.ts';

/** Default timeouts, short enough that an outage gets a prompt answer. The URL overrides them. */
const TIMEOUTS = {
  serverSelectionTimeoutMS: 3000,
  connectTimeoutMS: 3000,
  socketTimeoutMS: 15_000,
  heartbeatFrequencyMS: 2000,
};

const NO_REPLICA_SET =
  'This MongoDB is not a replica set, and Foldex needs its transactions. One node is enough: start mongod with ' +
  '"--replSet rs0", run "rs.initiate()" once in mongosh, and add "?replicaSet=rs0" to MONGO_URL.';

export async function connect(url: string): Promise<{ client: MongoClient; db: Db }> {
  const client = newClient(url);
  try {
    const hello = await client.db('admin').command({ hello: 1 });
    if (!hello.setName && hello.msg !== 'isdbgrid') {
      throw new FoldexError(hello.isreplicaset ? 'store_unavailable' : 'store_unusable', NO_REPLICA_SET);
    }
    const namesDatabase = /^mongodb(\+srv)?:\/\/[^/]+\/[^?]/.test(url);
    return { client, db: client.db(namesDatabase ? undefined : 'foldex') };
  } catch (error) {
    await client.close();
    throw error instanceof MongoServerSelectionError ? whyNoPrimary(error) : translated(error);
  }
}

function newClient(url: string): MongoClient {
  const timeouts = Object.entries(TIMEOUTS).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(url));
  const options: MongoClientOptions = {
    ...Object.fromEntries(timeouts),
    readPreference: 'primary',
    writeConcern: { w: 'majority', wtimeoutMS: 10_000 },
    ignoreUndefined: true,
  };
  try {
    return new MongoClient(url, options);
  } catch {
    throw new FoldexError(
      'invalid_settings',
      'MONGO_URL is not a valid connection string, such as mongodb://localhost/foldex?replicaSet=rs0.',
    );
  }
}

function whyNoPrimary(error: MongoServerSelectionError): unknown {
  const servers = [...(error.reason?.servers.values() ?? [])];
  // The driver drops a server that is not a member of the set that the URL names.
  if (error.reason && servers.length === 0) {
    return new FoldexError('store_unusable', `${NO_REPLICA_SET} If it is one, check the set's name in the URL.`);
  }
  if (servers.some(({ type }) => type === 'RSGhost')) return new FoldexError('store_unavailable', NO_REPLICA_SET);
  const where = servers.map(({ address }) => address).join(', ');
  const why =
    servers.map((server) => (server.error?.cause as { code?: string } | undefined)?.code).find(Boolean) ?? 'no primary';
  return new FoldexError(
    'store_unavailable',
    `MongoDB at ${where} cannot be reached (${why}). Check that it runs, and MONGO_URL.`,
  );
}
