import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, it, onTestFinished, vi } from 'vitest';
import { connect } from '../../src/mongo/connect.ts';
import { diagnoseMongo } from '../../src/store/mongo/diagnose.ts';
import { onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';
import { scratchFolder, startOwnServer } from '../support/own-server.ts';
import { TestTree } from '../support/tree.ts';

it.for([
  ['mongodb://ann:se@cret@127.0.0.1:1/x', 'write "@" as %40'],
  ['mongodb://ann:se/cret@127.0.0.1:1/x', 'write "@" as %40'],
  ['mongodb://ann:se%zzcret@127.0.0.1:1/x', '"%" as %25'],
  ['mongodb://ann:secret@127.0.0.1:1/x?replicaset2=rs0', 'unsupported option'],
  ['mongodb://ann:secret@127.0.0.1:1/x?tls=true&tlsCAFile=absent.pem', 'absent.pem, which cannot be read'],
])('names the fault of %s, but not the password', async ([url = '', reason = '']) => {
  const error = await connect(url).catch((refusal) => refusal);
  expect(error).toMatchObject({ code: 'invalid_settings', message: expect.stringContaining(reason) });
  expect(error.message).not.toContain('cret');
});

it('takes a failing DNS look-up for an outage, which a service waits out', async () => {
  const resolver = createSocket('udp4').bind(0, '127.0.0.1');
  // Each query comes back as an answer with the code SERVFAIL.
  resolver.on('message', (query, { port, address }) =>
    resolver.send(query.fill(Buffer.from([0x81, 0x82]), 2, 4), port, address),
  );
  await once(resolver, 'listening');
  const usual = dns.getServers();
  onTestFinished(() => {
    dns.setServers(usual);
    resolver.close();
  });
  dns.setServers([`127.0.0.1:${resolver.address().port}`]);
  await expect(connect('mongodb+srv://db.foldex.test/x')).rejects.toMatchObject({
    code: 'store_unavailable',
    message: expect.stringMatching(/DNS look-up of .*db\.foldex\.test.*ESERVFAIL/),
  });
});

onBackend('servers', (backend) => {
  it.for(['readConcernLevel=majority', 'READCONCERNLEVEL=local&w=0&journal=false&readPreference=secondary'])(
    'reads one snapshot and writes to a majority under %s',
    async (options) => {
      const installation = backend.install();
      const MONGO_URL = `${installation.env.MONGO_URL}&${options}`;
      const tree = new TestTree(await installation.open({ MONGO_URL }));
      await tree.add('/A');
      const seen = await tree.app.tree.store.read(async (snapshot) => {
        await tree.add('/B');
        return snapshot.countChildren(null);
      });
      expect(seen).toBe(1);
      const { client, db } = await connect(MONGO_URL);
      await client.close();
      expect([db.writeConcern?.w, db.writeConcern?.journal, db.readPreference.mode]).toEqual([
        'majority',
        undefined,
        'primary',
      ]);
    },
  );

  it.skipIf(!process.env.TEST_SERVERS_DIR)('names a missing authSource, login or right', async () => {
    const [dir, port] = [scratchFolder(), await freePort()];
    writeFileSync(join(dir, 'key'), 'foldextestkey', { mode: 0o600 });
    const args = [
      '--dbpath',
      dir,
      '--port',
      port,
      '--bind_ip',
      '127.0.0.1',
      '--nounixsocket',
      '--replSet',
      'own',
      '--keyFile',
      join(dir, 'key'),
    ];
    await startOwnServer(
      join(`${process.env.TEST_SERVERS_DIR}`, 'mongod'),
      [...args, '--wiredTigerCacheSizeGB', 0.25],
      port,
    );
    const host = `127.0.0.1:${port}`;
    const setup = new MongoClient(`mongodb://${host}/?directConnection=true`);
    onTestFinished(() => setup.close());
    const admin = setup.db('admin');
    await admin.command({ replSetInitiate: { _id: 'own', members: [{ _id: 0, host }] } });
    await vi.waitUntil(async () => (await admin.command({ hello: 1 })).isWritablePrimary, {
      timeout: 60_000,
      interval: 200,
    });
    await admin.command({ createUser: 'root', pwd: 'secret', roles: ['root'] });
    const root = new MongoClient(`mongodb://root:secret@${host}/`);
    onTestFinished(() => root.close());
    await root.db('admin').command({ createUser: 'ann', pwd: 'secret', roles: [{ role: 'readWrite', db: 'shop' }] });

    await expect(connect(`mongodb://ann:secret@${host}/shop`)).rejects.toThrow('add authSource=admin');
    expect(await diagnoseMongo(`mongodb://ann:secret@${host}/shop?authSource=admin`)).toEqual({
      faults: [],
      format: 0,
    });
    expect((await diagnoseMongo(`mongodb://ann:secret@${host}/other?authSource=admin`)).faults).toMatchObject([
      { cure: expect.stringContaining('readWrite') },
    ]);
    expect((await diagnoseMongo(`mongodb://${host}/shop`)).faults).toContainEqual(
      expect.objectContaining({ cause: 'MongoDB requires a login.' }),
    );
  });
});
