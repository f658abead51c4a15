import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, it, onTestFinished, vi } from 'vitest';
import { silentLog } from '../../src/common/log.ts';
import { loadConfig } from '../../src/config/config.ts';
import { BullDispatcher } from '../../src/jobs/bull/bull-dispatcher.ts';
import { diagnoseRedis } from '../../src/jobs/bull/diagnose.ts';
import { parseRedisUrl } from '../../src/jobs/redis-url.ts';
import { onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';
import { scratchFolder, startOwnServer } from '../support/own-server.ts';
import { runCli } from '../support/processes.ts';

it.for(['se/cret', 'se%zzcret', '12/cret', '12?cret', '12#cret'])(
  'refuses the password %s without repeating it',
  async (password) => {
    const env = {
      MONGO_URL: 'mongodb://127.0.0.1',
      ELASTICSEARCH_URL: 'http://127.0.0.1',
      REDIS_URL: `redis://u:${password}@127.0.0.1`,
    };
    const error = await loadConfig({ env }).catch((refusal) => refusal);
    expect(error).toMatchObject({ code: 'invalid_settings', message: expect.stringContaining('REDIS_URL') });
    expect(error.message).not.toContain('cret');
  },
);

it('reads an escaped password, a database and an IPv6 address', () => {
  expect(parseRedisUrl('rediss://ann:a%2Fb@[::1]:7000/2')).toMatchObject({
    host: '::1',
    port: 7000,
    db: 2,
    username: 'ann',
    password: 'a/b',
    isTls: true,
  });
  expect(parseRedisUrl('redis://secret@127.0.0.1')).toMatchObject({ password: 'secret', port: 6379 });
});

async function expectDelivery(url: string) {
  const warn = vi.fn();
  const [sender, worker] = [0, 1].map(() => new BullDispatcher(url, 'shop', { ...silentLog, warn })) as [
    BullDispatcher,
    BullDispatcher,
  ];
  const received = new Promise((resolve) => worker.consume(async (id) => resolve(id)));
  sender.dispatch('job-1');
  expect(await received).toBe('job-1');
  await Promise.all([sender.close(), worker.close()]);
  expect(warn.mock.calls).toEqual([]);
  expect(await diagnoseRedis(url, 'shop')).toEqual([]);
}

async function startRedis(port: number, ...args: (string | number)[]) {
  await startOwnServer('redis-server', ['--bind', '127.0.0.1', '--dir', scratchFolder(), '--save', '', ...args], port);
}

function certificate() {
  const dir = scratchFolder();
  const [key, cert] = [join(dir, 'key.pem'), join(dir, 'cert.pem')];
  const subject = ['-subj', '/CN=foldex-test', '-addext', 'subjectAltName=DNS:localhost'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
  return { key, cert };
}

onBackend('servers', (backend) => {
  it('hands out jobs under an ACL on the prefix, and names a wrong password or prefix', {
    timeout: 40_000,
  }, async () => {
    const port = await freePort();
    await startRedis(
      port,
      '--port',
      port,
      '--user',
      'default',
      'off',
      '--user',
      'app',
      'on',
      '>p/w',
      '~shop:*',
      '&shop:*',
      '+@all',
      '-@dangerous',
    );
    const url = `redis://app:p%2Fw@127.0.0.1:${port}`;
    await expectDelivery(url);
    expect(await diagnoseRedis(url, 'other')).toMatchObject([{ cure: expect.stringContaining('~other:*') }]);
    expect(await diagnoseRedis(url.replace('p%2Fw', 'no'), 'shop')).toMatchObject([
      { cause: expect.stringContaining('WRONGPASS') },
    ]);
  });

  it('hands out jobs through a cluster, also when the queue lives on another node', { timeout: 40_000 }, async () => {
    const [first, second, firstBus, secondBus] = [
      await freePort(),
      await freePort(),
      await freePort(),
      await freePort(),
    ];
    const cli = (port: number, ...args: (string | number)[]) =>
      execFileSync('redis-cli', ['-p', port, ...args].map(String)).toString();
    for (const [port, bus] of [
      [first, firstBus],
      [second, secondBus],
    ] as const) {
      await startRedis(port, '--port', port, '--cluster-enabled', 'yes', '--cluster-port', bus);
    }
    cli(first, 'cluster', 'addslots', 0);
    cli(second, 'cluster', 'addslotsrange', 1, 16383);
    cli(first, 'cluster', 'meet', '127.0.0.1', second, secondBus);
    await vi.waitUntil(() => [first, second].every((port) => cli(port, 'cluster', 'info').includes('state:ok')), {
      timeout: 20_000,
      interval: 300,
    });
    await expectDelivery(`redis://127.0.0.1:${first}`);
  });

  it('connects with TLS, and names an unknown certificate authority', { timeout: 40_000 }, async () => {
    const [port, { key, cert }] = [await freePort(), certificate()];
    await startRedis(
      port,
      '--port',
      0,
      '--tls-port',
      port,
      '--tls-cert-file',
      cert,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
    );
    const REDIS_URL = `rediss://localhost:${port}`;
    expect(await diagnoseRedis(REDIS_URL, 'shop')).toMatchObject([
      { cure: expect.stringContaining('NODE_EXTRA_CA_CERTS') },
    ]);
    const { stdout } = await runCli(backend.install(), ['doctor'], { env: { REDIS_URL, NODE_EXTRA_CA_CERTS: cert } });
    expect(stdout).toContain('ok    Redis');
  });

  it("sends the server's name with TLS", async () => {
    const { key, cert } = certificate();
    const names: string[] = [];
    const SNICallback = (name: string, done: (error: null) => void) => {
      names.push(name);
      done(null);
    };
    const server = createServer({ key: readFileSync(key), cert: readFileSync(cert), SNICallback }).listen(
      0,
      '127.0.0.1',
    );
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    await diagnoseRedis(`rediss://localhost:${(server.address() as AddressInfo).port}`, 'shop');
    expect(names).toEqual(['localhost']);
  });
});
