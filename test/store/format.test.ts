import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { expect, it } from 'vitest';
import { Connection } from '../../src/sqlite/connection.ts';
import { type Format, migrate } from '../../src/store/migrate.ts';
import { mongoFormat } from '../../src/store/mongo/migrations.ts';
import { openStore } from '../../src/store/open-store.ts';
import { openSqliteStore, type SqliteStore } from '../../src/store/sqlite/sqlite-store.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';
import type { Installation } from '../support/installation.ts';
import { TestTree } from '../support/tree.ts';

async function formatOf(installation: Installation): Promise<Format> {
  const { MONGO_URL, FOLDEX_DATA_DIR = '' } = installation.env;
  const client = MONGO_URL ? new MongoClient(MONGO_URL) : ((await openSqliteStore(FOLDEX_DATA_DIR)) as SqliteStore);
  installation.beforeDrop(() => client.close());
  return client instanceof MongoClient ? mongoFormat(client.db()) : client.format;
}

forEachBackend((backend) => {
  it('runs each migration once when several start together, and older programs then refuse the store', async () => {
    const installation = backend.install();
    const running = await installation.open();
    const formats = await Promise.all([0, 1, 2].map(() => formatOf(installation)));
    const ran: number[] = [];
    const steps = [1, 2, 3, 4].map((version) => async () => {
      await setTimeout(30);
      ran.push(version);
    });
    await Promise.all(formats.map((format) => migrate(format, steps)));
    expect(ran).toEqual([3, 4]);

    const refusal = { code: 'store_unusable', message: expect.stringMatching(/format 4.*Upgrade Foldex/) };
    await expect(installation.open()).rejects.toMatchObject(refusal);
    await expect(running.tree.read(() => 'read')).rejects.toMatchObject(refusal);
  });

  it('finds a title by its new look-up key after the migration from format 1', async () => {
    const installation = backend.install();
    const app = await installation.open();
    await new TestTree(app).add('/Kadın  Giyim');
    await app.close();
    const { MONGO_URL, FOLDEX_DATA_DIR = '' } = installation.env;
    if (MONGO_URL) {
      const client = new MongoClient(MONGO_URL);
      await client
        .db()
        .collection('folders')
        .updateMany({}, { $set: { keys: ['/kadin-giyim', '/kadın  giyim'] } });
      await client
        .db()
        .collection('head')
        .updateMany({}, { $set: { format: 1 } });
      await client.close();
    } else {
      const db = new Connection(join(FOLDEX_DATA_DIR, 'store.db'));
      db.exec("UPDATE lookup_keys SET key = '/kadın  giyim' WHERE key = '/kadin giyim'; PRAGMA user_version = 1");
      db.close();
    }
    const tree = new TestTree(await installation.open());
    expect(await tree.lookup({ titlePath: '/kadın  giyim' })).toMatchObject({ name: 'kadin-giyim' });
    await tree.refuses('title_taken', () => tree.create({ title: 'Kadın Giyim' }));
  });

  it('takes up a migration that failed', async () => {
    const installation = backend.install();
    await installation.open();
    const format = await formatOf(installation);
    const nothing = async () => {};
    await expect(migrate(format, [nothing, nothing, () => Promise.reject(new Error('crash'))])).rejects.toThrow(
      'crash',
    );
    expect(await format.version()).toBe(2);
    await migrate(format, [nothing, nothing, nothing]);
    expect(await format.version()).toBe(3);
  });
});

it('names a MongoDB that cannot be reached, without its password', async () => {
  const port = await freePort();
  for (const [mongoUrl, message] of [
    [`mongodb://user:s3cret@127.0.0.1:${port}/x?serverSelectionTimeoutMS=100`, `127.0.0.1:${port} cannot be reached`],
    ['mongodb://user:s3cret@/x', 'not a valid connection string'],
  ]) {
    const error = await openStore({ mongoUrl, dataDir: '' }).catch((error) => error);
    expect(error.message).toContain(message);
    expect(error.message).not.toContain('s3cret');
  }
});

onBackend('servers', (backend) => {
  it.skipIf(!process.env.TEST_SERVERS_DIR)('says how to make a lone MongoDB a replica set', async () => {
    const installation = backend.install();
    const [port, dir] = [await freePort(), join(installation.dir, 'mongod')];
    mkdirSync(dir);
    const flags = ['--dbpath', dir, '--bind_ip', '127.0.0.1', '--port', String(port), '--nounixsocket'];
    const mongod = spawn(join(process.env.TEST_SERVERS_DIR ?? '', 'mongod'), flags, { stdio: 'ignore' });
    installation.beforeDrop(() => mongod.kill('SIGKILL') && once(mongod, 'exit'));
    for (const query of ['', '?replicaSet=rs0']) {
      const refusal = () =>
        openStore({ mongoUrl: `mongodb://127.0.0.1:${port}/x${query}`, dataDir: '' }).catch((error) => error.message);
      await expect.poll(refusal, { timeout: 60_000 }).toMatch(/not a replica set.*--replSet rs0.*rs\.initiate/);
    }
  });
});
