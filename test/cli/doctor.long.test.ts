import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { freePort } from '../support/free-port.ts';
import { runCli, startServer } from '../support/processes.ts';

it("lists the environment's variables in the help", () => {
  let help = '';
  createProgram()
    .configureOutput({ writeOut: (text) => (help += text) })
    .outputHelp();
  expect(help).toMatch(/MONGO_URL .*FOLDEX_DATA_DIR .*\(default: \.foldex\).*PORT /s);
  expect(help).not.toContain('undefined');
});

forEachBackend((backend) => {
  it('creates no store for doctor or a dry run, and refuses to read one that is missing', async () => {
    const installation = backend.install();
    expect(await runCli(installation, ['doctor'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('no store yet'),
    });
    const dryRun = await runCli(installation, ['import', '--dry-run'], { input: 'Fruit/Apples\nFruit/Pears\n' });
    expect(dryRun).toMatchObject({ status: 0, stdout: expect.stringContaining('3 created') });
    for (const command of ['export', 'check']) {
      expect(await runCli(installation, [command])).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('There is no Foldex store'),
      });
    }
    expect(existsSync(`${installation.env.FOLDEX_DATA_DIR}`)).toBe(false);
  });
});

onBackend('embedded', (backend) => {
  it('gives the cause and cure of each fault in the settings', async () => {
    const roles = { editor: { grants: [{ actions: ['read' as const], under: '/frut' }] } };
    const installation = backend.install({ roles });
    await installation.open();
    installation.writeSettings({ roles, uniqueTitles: false });
    const { status, stdout } = await runCli(installation, ['doctor'], { env: { HOST: '0.0.0.0' } });
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /FAIL {2}HTTP.*\n.*token create.*\nFAIL {2}Recorded settings.*uniqueTitles.*\n.*settings apply.*\nFAIL {2}Roles.*"\/frut"/,
    );
  });

  it('listens on the port of --port, and warns that it is open', async () => {
    const port = await freePort();
    const server = await startServer(backend.install(), ['--host', '127.0.0.1', '--port', `${port}`, '--no-worker']);
    expect(server.url).toBe(`http://127.0.0.1:${port}`);
    await server.printed(/The service is open.*proxy/);
  });

  it('prints nothing but lines of JSON while it serves and indexes', async () => {
    const server = await startServer(backend.install());
    const headers = { 'content-type': 'application/json' };
    const create = (title: string) =>
      fetch(`${server.url}/v1/folders`, { method: 'POST', headers, body: JSON.stringify({ title }) });
    await Promise.all(Array.from({ length: 40 }, (_, at) => create(`Folder ${at}`)));
    expect(await (await fetch(`${server.url}/v1/search?minSeq=latest`)).json()).toMatchObject({ total: 40 });
    await server.kill('SIGTERM');
    const lines = `${server.output.stdout}${server.output.stderr}`.trim().split('\n');
    expect(lines.length).toBeGreaterThan(40);
    expect(lines.filter((line) => !line.startsWith('{"level":'))).toEqual([]);
  });
});

onBackend('servers', (backend) => {
  it('fails init and doctor when a server does not answer', async () => {
    const installation = backend.install();
    const closed = `127.0.0.1:${await freePort()}`;
    const env = { ELASTICSEARCH_URL: `http://${closed}`, REDIS_URL: `redis://${closed}` };
    expect(await runCli(installation, ['init'], { env })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('ECONNREFUSED'),
    });
    const { status, stdout } = await runCli(installation, ['doctor'], { env });
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/ok {4}MongoDB.*FAIL {2}Elasticsearch.*FAIL {2}Redis.*ECONNREFUSED/s),
    ]);
  });
});
