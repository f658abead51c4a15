import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Client } from '@elastic/elasticsearch';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { silentLog } from '../../src/common/log.ts';
import { eventually, Indexed, opened, proxied } from '../indexer/support.ts';
import { onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';

const HOME = process.env.TEST_SERVERS_DIR && join(process.env.TEST_SERVERS_DIR, 'elasticsearch-8.19.2');
const PASSWORD = 'p@ss/word';
const LOGIN = { ELASTICSEARCH_USERNAME: 'foldex', ELASTICSEARCH_PASSWORD: PASSWORD };

/** The rights that the docs name, on the indices of these tests alone. */
const ROLES = `
foldex: { indices: [{ names: ['fxt*'], privileges: [manage, read, write] }] }
unwriting: { indices: [{ names: ['fxt*'], privileges: [manage, read] }] }
admin: { cluster: [all] }
`;

/** A second Elasticsearch, with TLS under its own authority, and a login. */
async function startSecured(home: string) {
  const dir = mkdtempSync(join(tmpdir(), 'foldex-secured-'));
  const config = join(dir, 'config');
  cpSync(join(home, 'config'), config, { recursive: true });
  const [caFile, port] = [join(config, 'ca.pem'), await freePort()];
  const subject = ['-subj', '/CN=foldex-test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const files = ['-keyout', join(config, 'key.pem'), '-out', caFile];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], { stdio: 'ignore' });
  const settings = {
    'discovery.type': 'single-node',
    'network.host': '127.0.0.1',
    'http.port': port,
    'transport.port': await freePort(),
    'path.data': join(dir, 'data'),
    'path.logs': join(dir, 'logs'),
    'cluster.routing.allocation.disk.threshold_enabled': false,
    'xpack.security.enabled': true,
    'xpack.security.http.ssl': { enabled: true, key: 'key.pem', certificate: 'ca.pem' },
  };
  writeFileSync(join(config, 'elasticsearch.yml'), JSON.stringify(settings));
  writeFileSync(join(config, 'roles.yml'), ROLES);

  const java = realpathSync(execFileSync('sh', ['-c', 'command -v java']).toString().trim());
  const env = {
    PATH: process.env.PATH,
    ES_PATH_CONF: config,
    ES_JAVA_HOME: process.env.ES_JAVA_HOME ?? dirname(dirname(java)),
    ES_JAVA_OPTS: '-Xms400m -Xmx400m -XX:TieredStopAtLevel=1',
  };
  execFileSync(join(home, 'bin/elasticsearch-users'), ['useradd', 'foldex', '-p', PASSWORD, '-r', 'foldex'], { env });
  // Each role gets a user of its name with the same password, without starting Java again.
  const user = readFileSync(join(config, 'users'), 'utf8');
  const names = ['foldex', 'unwriting', 'admin'];
  writeFileSync(join(config, 'users'), names.map((name) => user.replace(/^foldex/m, name)).join(''));
  writeFileSync(join(config, 'users_roles'), names.map((name) => `${name}:${name}\n`).join(''));
  // Elasticsearch refuses to run as root.
  const nobody = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (nobody) execFileSync('chown', ['-R', '65534:65534', dir]);
  chmodSync(dir, 0o755);
  const child = spawn(join(home, 'bin/elasticsearch'), { env, stdio: 'ignore', ...nobody });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
    rmSync(dir, { recursive: true, force: true });
  };
  return { url: `https://127.0.0.1:${port}`, caFile, stop };
}

onBackend('servers', (backend) => {
  // The core distribution cannot create API keys, so no real one is tried.
  it('sends an API key with every request', async () => {
    const installation = backend.install();
    const proxy = await proxied(installation);
    const sent = new Set<string | undefined>();
    proxy.intercept = ({ authorization }, forward) => {
      sent.add(authorization);
      return forward();
    };
    const tree = await opened(installation, { ELASTICSEARCH_URL: proxy.url, ELASTICSEARCH_API_KEY: 'aWQ6a2V5' });
    await (await (await tree.add('/a')).caughtUp()).search();
    expect([...sent]).toEqual(['ApiKey aWQ6a2V5']);
  });

  describe.skipIf(!HOME)('a secured Elasticsearch', () => {
    let server: Awaited<ReturnType<typeof startSecured>>;
    const secured = () => ({ ELASTICSEARCH_URL: server.url, ELASTICSEARCH_CA_FILE: server.caFile });
    const connected = (variables: Record<string, string>) => opened(backend.install(), { ...secured(), ...variables });

    beforeAll(async () => {
      server = await startSecured(HOME ?? '');
      const auth = { username: 'foldex', password: PASSWORD };
      const client = new Client({ node: server.url, auth, tls: { ca: readFileSync(server.caFile) }, maxRetries: 0 });
      await vi.waitFor(() => client.indices.getAlias({ index: 'fxt*' }), { timeout: 240_000, interval: 500 });
      await client.close();
    }, 300_000);
    afterAll(() => server?.stop());

    it.each([
      ['a password', () => ({ ELASTICSEARCH_USERNAME: 'foldex', ELASTICSEARCH_PASSWORD: PASSWORD })],
      [
        'a password in the URL',
        () => ({ ELASTICSEARCH_URL: server.url.replace('//', `//foldex:${encodeURIComponent(PASSWORD)}@`) }),
      ],
    ])('is used with %s', async (_, variables) => {
      const tree = await (await connected(variables())).add('/Fruit/Apples');
      await tree.rebuild();
      await (await tree.add('/Pears')).caughtUp();
      await tree.expectIndexEqualsTree();
      expect((await tree.search({ q: 'apples' })).total).toBe(1);
      expect(await tree.verify()).toMatchObject({ ok: true });
      expect(await tree.app.engine.diagnose()).toEqual([]);
    });

    it.each([
      ['login', { ELASTICSEARCH_PASSWORD: 'hunter2' }, /refuses the login/],
      ['right', { ELASTICSEARCH_USERNAME: 'unwriting' }, /forbids the request.*unauthorized/],
    ])('reports a refused %s in the log, the job, the status and the diagnosis', async (_, change, cause) => {
      const granted = await (await (await connected(LOGIN)).add('/a')).caughtUp();
      const { installation } = granted;
      const lines: string[] = [];
      const log = { ...silentLog, error: (facts: object) => lines.push(JSON.stringify(facts)) };
      const refused = new Indexed(
        await installation.open({ ...secured(), ...LOGIN, ...change }, { log }),
        installation,
      );
      expect(await refused.app.engine.diagnose()).toMatchObject([{ cause: expect.stringMatching(cause) }]);

      await refused.add('/b');
      refused.app.indexer.start();
      await eventually(() => expect(lines.join()).toMatch(cause));
      await eventually(async () => expect((await granted.app.indexer.status()).problem).toMatch(cause));
      await expect(refused.jobResult(granted.app.indexer.rebuild('tester'))).rejects.toThrow(cause);
      await refused.app.indexer.stop();
      expect(await (await granted.caughtUp()).app.indexer.status()).toMatchObject({ problem: null, lag: 0 });
    });

    it('names search.allow_expensive_queries when the cluster forbids them', async () => {
      const tree = await (await (await connected(LOGIN)).add('/a')).caughtUp();
      const auth = { username: 'admin', password: PASSWORD };
      const admin = new Client({ node: server.url, auth, tls: { ca: readFileSync(server.caFile) } });
      const allow = (value: boolean) =>
        admin.cluster.putSettings({ persistent: { 'search.allow_expensive_queries': value } });
      onTestFinished(() => allow(true).then(() => admin.close()));
      await allow(false);
      const cause = expect.stringContaining('search.allow_expensive_queries');
      expect(await tree.app.engine.diagnose()).toMatchObject([{ cause }]);
      await expect(tree.search({ filter: { size: { gte: 1 } } })).rejects.toMatchObject({ message: cause });
    });

    it.each([
      [
        'a wrong password',
        { ELASTICSEARCH_USERNAME: 'foldex', ELASTICSEARCH_PASSWORD: 'hunter2' },
        /refuses the login/,
      ],
      ['a wrong API key', { ELASTICSEARCH_API_KEY: btoa('hunter2:hunter2') }, /refuses the login/],
      [
        'an unknown authority',
        { ELASTICSEARCH_PASSWORD: 'hunter2', ELASTICSEARCH_CA_FILE: '' },
        /ELASTICSEARCH_CA_FILE/,
      ],
    ])('names the cure for %s', async (_, variables, cure) => {
      const { problem } = await (await connected(variables)).app.indexer.status();
      expect(problem).toMatch(cure);
      expect(problem).not.toContain('hunter2');
    });
  });
});
