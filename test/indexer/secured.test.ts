import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Client } from '@elastic/elasticsearch';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';
import { opened, proxied } from './support.ts';

const HOME = process.env.TEST_SERVERS_DIR && join(process.env.TEST_SERVERS_DIR, 'elasticsearch-8.19.2');
const PASSWORD = 'p@ss/word';

/** The rights that the docs name, on the indices of these tests alone. */
const ROLES = `
foldex: { indices: [{ names: ['fxt*'], privileges: [manage, read, write] }] }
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
  execFileSync(join(home, 'bin/elasticsearch-users'), ['useradd', 'foldex', '-p', PASSWORD, '-r', 'foldex'], {
    env,
  });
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
    const connected = (variables: Record<string, string>) =>
      opened(backend.install(), { ELASTICSEARCH_URL: server.url, ELASTICSEARCH_CA_FILE: server.caFile, ...variables });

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
