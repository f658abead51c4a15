import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { vi } from 'vitest';
import { freePort } from './free-port.ts';
import type { Installation } from './installation.ts';

/** Gives an installation a MongoDB of its own, with the smallest cache and with fail points. Resolves to a client. */
export async function startSmallMongod(installation: Installation) {
  const [port, dir] = [await freePort(), join(installation.dir, 'mongod')];
  mkdirSync(dir);
  const flags = `--bind_ip 127.0.0.1 --port ${port} --nounixsocket --replSet rs0 --wiredTigerCacheSizeGB 0.25`;
  const args = ['--dbpath', dir, ...flags.split(' '), '--setParameter', 'enableTestCommands=1'];
  const mongod = spawn(join(process.env.TEST_SERVERS_DIR ?? '', 'mongod'), args, { stdio: 'ignore' });
  installation.beforeDrop(() => mongod.kill('SIGKILL') && once(mongod, 'exit'));
  const host = `127.0.0.1:${port}`;
  installation.env.MONGO_URL = `mongodb://${host}/foldex?directConnection=true`;
  const client = new MongoClient(installation.env.MONGO_URL);
  installation.beforeDrop(() => client.close());
  const admin = client.db('admin');
  await admin.command({ replSetInitiate: { _id: 'rs0', members: [{ _id: 0, host }] } });
  await vi.waitUntil(async () => (await admin.command({ hello: 1 })).isWritablePrimary, 60_000);
  return client;
}
