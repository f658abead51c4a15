import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { MongoClient } from 'mongodb';
import { freePort } from '../support/free-port.ts';
import type { Installation } from '../support/installation.ts';

const INITIATE = fileURLToPath(new URL('../../scripts/initiate-replica-set.mjs', import.meta.url));

/** Three members on loopback, which end with the installation. */
export async function startReplicaSet(installation: Installation, mongod: string) {
  const ports: string[] = [];
  for (const member of ['a', 'b', 'c']) {
    const [port, path] = [String(await freePort()), join(installation.dir, `mongo-${member}`)];
    mkdirSync(path);
    const options = ['--replSet', 'rs0', '--wiredTigerCacheSizeGB', '0.5', '--nounixsocket'];
    const child = spawn(mongod, ['--dbpath', path, '--bind_ip', '127.0.0.1', '--port', port, ...options], {
      stdio: 'ignore',
    });
    const exited = once(child, 'exit');
    installation.beforeDrop(() => child.kill('SIGKILL') && exited);
    ports.push(port);
  }
  const initiate = () => promisify(execFile)(process.execPath, [INITIATE, ...ports]);
  const url = `mongodb://${ports.map((port) => `127.0.0.1:${port}`)}/${installation.name}?replicaSet=rs0`;
  const client = new MongoClient(url, { serverSelectionTimeoutMS: 120_000 });
  installation.beforeDrop(() => client.close());
  const connected = client.connect();
  let hasPrimary = false;
  void connected.finally(() => (hasPrimary = true)).catch(() => {});
  while (!hasPrimary) await initiate().catch(() => setTimeout(500));
  await connected;

  /** Resolves to whether the primary gave way. It does not when no secondary has caught up. */
  const stepDown = () =>
    client
      .db('admin')
      .command({ replSetStepDown: 5, secondaryCatchUpPeriodSecs: 4 })
      .then(
        () => true,
        () => false,
      );
  return { url, stepDown };
}
