// Makes the mongod processes on the given loopback ports one replica set. Exits with 0 once the first is primary.
import { MongoClient } from 'mongodb';

const hosts = process.argv.slice(2).map((port) => `127.0.0.1:${port}`);
const client = new MongoClient(`mongodb://${hosts[0]}/?directConnection=true`, { serverSelectionTimeoutMS: 2000 });
const admin = client.db('admin');
try {
  const { setName, isWritablePrimary } = await admin.command({ hello: 1 });
  const members = hosts.map((host, _id) => ({ _id, host }));
  if (!setName) await admin.command({ replSetInitiate: { _id: 'rs0', members } });
  process.exitCode = isWritablePrimary ? 0 : 1;
} finally {
  await client.close();
}
