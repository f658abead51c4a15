import { type Db, MongoClient, type MongoClientOptions, MongoParseError, MongoServerSelectionError } from 'mongodb';
import { FoldexError } from '../common/errors.ts';
import { codeOf, translated } from './failures.ts';
import { invalidUrl, requireEscapedCredentials, withoutFixedOptions } from './mongo-url.ts';

/** Default timeouts, short enough that an outage gets a prompt answer. The URL overrides them. */
const TIMEOUTS = {
  serverSelectionTimeoutMS: 3000,
  connectTimeoutMS: 3000,
  socketTimeoutMS: 15_000,
  heartbeatFrequencyMS: 2000,
};

/** MongoDB's code for a failed login, and Atlas's. */
const LOGIN_CODES = [18, 8000];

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
    if (hello.secondary) {
      const cure = 'Remove directConnection from MONGO_URL, and list the members of the replica set.';
      throw new FoldexError(
        'store_unusable',
        `MONGO_URL connects directly to a secondary, whose data may be stale. ${cure}`,
      );
    }
    const namesDatabase = /^mongodb(\+srv)?:\/\/[^/]+\/[^?]/.test(url);
    return { client, db: client.db(namesDatabase ? undefined : 'foldex') };
  } catch (error) {
    await client.close();
    throw connectionError(error, client, url);
  }
}

function newClient(url: string): MongoClient {
  requireEscapedCredentials(url);
  const timeouts = Object.entries(TIMEOUTS).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(url));
  const options: MongoClientOptions = {
    ...Object.fromEntries(timeouts),
    readPreference: 'primary',
    writeConcern: { w: 'majority', wtimeoutMS: 10_000 },
    ignoreUndefined: true,
  };
  try {
    return new MongoClient(withoutFixedOptions(url), options);
  } catch (error) {
    throw invalidUrl(url, error as Error);
  }
}

function connectionError(error: unknown, client: MongoClient, url: string): unknown {
  if (error instanceof MongoServerSelectionError) return whyNoPrimary(error);
  if (error instanceof MongoParseError) return invalidUrl(url, error);
  const { syscall, code, hostname, path } = Object(error) as NodeJS.ErrnoException & { hostname?: string };
  if (syscall?.startsWith('query')) {
    const cure = "Check the host's name, and this machine's DNS.";
    return new FoldexError(
      'store_unavailable',
      `The DNS look-up of ${hostname} for MONGO_URL failed (${code}). ${cure}`,
    );
  }
  if (syscall === 'open') {
    return new FoldexError(
      'invalid_settings',
      `MONGO_URL names the file ${path}, which cannot be read (${code}). Check its path.`,
    );
  }
  if (!LOGIN_CODES.includes(codeOf(error))) return translated(error);
  const source = client.options.credentials?.source;
  const hint = source === 'admin' ? '' : ' If the user was created in "admin", add authSource=admin.';
  return new FoldexError(
    'store_unusable',
    `MongoDB refused the login against the database "${source}". Check the user and password in MONGO_URL.${hint}`,
  );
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
