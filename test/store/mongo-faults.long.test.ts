import { fileURLToPath } from 'node:url';
import type { MongoClient } from 'mongodb';
import { beforeAll, describe, expect, it } from 'vitest';
import { silentLog } from '../../src/common/log.ts';
import { onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { startScript } from '../support/processes.ts';
import { startSmallMongod } from '../support/small-mongod.ts';
import { TestTree } from '../support/tree.ts';

const WRITER = fileURLToPath(new URL('../tree/robustness/writer-process.ts', import.meta.url));

onBackend('servers', (backend) => {
  describe.skipIf(!process.env.TEST_SERVERS_DIR)('a MongoDB that refuses', () => {
    const logged: string[] = [];
    let [installation, client, tree] = [] as unknown as [Installation, MongoClient, TestTree];
    const fail = (mode: string, command: string, errorCode: number) =>
      client
        .db('admin')
        .command({ configureFailPoint: 'failCommand', mode, data: { failCommands: [command], errorCode } });

    beforeAll(async () => {
      installation = backend.install();
      client = await startSmallMongod(installation);
      const log = { ...silentLog, error: (_: object, message: string) => void logged.push(message) };
      tree = new TestTree(await installation.open({}, { log }));
    });

    it('names the cache when a transaction keeps failing as a write conflict', async () => {
      await fail('alwaysOn', 'insert', 112);
      await tree.refuses('limit_exceeded', () => tree.create({ title: 'a' }), 'wiredTigerCacheSizeGB');
      await fail('off', 'insert', 112);
    });

    it('names a dead writer whose session cannot be ended, logs it once, and recovers', async () => {
      await fail('alwaysOn', 'killSessions', 8000);
      const holder = startScript(installation, WRITER, ['hold']);
      await holder.printed(/holding/);
      await holder.kill();
      for (const title of ['a', 'b'])
        await tree.refuses('store_unavailable', () => tree.create({ title }), 'killSessions');
      expect(logged).toEqual([expect.stringContaining('killSessions')]);

      await fail('off', 'killSessions', 8000);
      await expect.poll(() => tree.ensure({ titlePath: '/c' }), { timeout: 30_000 }).toMatchObject({ seq: 1 });
    });

    it('does not take its own stall for a lock that cannot be freed', async () => {
      const holder = startScript(installation, WRITER, ['hold']);
      await holder.printed(/holding/);
      await holder.kill();
      const data = { failCommands: ['killSessions'], blockConnection: true, blockTimeMS: 7000 };
      await client.db('admin').command({ configureFailPoint: 'failCommand', mode: { times: 1 }, data });
      logged.length = 0;
      await tree.create({ title: 'd' });
      expect(logged).toEqual([]);
    });
  });
});
