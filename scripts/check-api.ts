// Runs Schemathesis against a throwaway Foldex on loopback, and fails on a 5xx or an answer outside the description.
// It uses the real servers when the TEST_*_URL variables are set, and needs python3. Arguments go to Schemathesis.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createClient } from '../src/client/index.ts';
import { Installation } from '../test/support/installation.ts';
import { startServer } from '../test/support/processes.ts';
import { servers } from '../test/support/servers.ts';

const VERSION = '4.32.5';
const VENV = resolve(`node_modules/.cache/schemathesis-${VERSION}`);
const SCHEMATHESIS = join(VENV, 'bin/st');
const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
];
/** Left to chance, these two would make most requests wait for up to a minute. */
const NO_WAITING = '[parameters]\n"query.wait" = "0"\n"query.minSeq" = "latest"\n';

async function run(command: string, args: string[], cwd?: string): Promise<void> {
  const [status] = await once(spawn(command, args, { cwd, stdio: 'inherit', timeout: 15 * 60_000 }), 'exit');
  if (status !== 0) process.exitCode = 1;
}

if (!existsSync(SCHEMATHESIS)) {
  await run('python3', ['-m', 'venv', VENV]);
  await run(join(VENV, 'bin/pip'), ['install', '--quiet', `schemathesis==${VERSION}`]);
}

const installation = new Installation(servers ? 'servers' : 'embedded', {
  dimensions: { language: { default: 'en', values: { en: {}, de: {} } } },
});
try {
  const { url, output } = await startServer(installation);
  const { token } = await createClient({ baseUrl: url }).createToken({ roles: ['admin'] });
  const client = createClient({ baseUrl: url, token });
  const fuzz = async (config: string, ...args: string[]): Promise<void> => {
    writeFileSync(join(installation.dir, 'schemathesis.toml'), config);
    const target = [`${url}/openapi.json`, '--header', `Authorization: Bearer ${token}`];
    const bounds = ['--max-examples=25', '--seed=1', '--no-shrink', '--request-timeout=40'];
    const checks = [`--checks=${CHECKS}`, '--suppress-health-check=all', '--warnings=off'];
    await run(
      SCHEMATHESIS,
      ['run', ...target, ...bounds, ...checks, ...args, ...process.argv.slice(2)],
      installation.dir,
    );
  };

  // Generated names rarely hit a folder, so one round aims every request at a real one, and does not delete it.
  const { id } = await client.ensureFolder({ titlePath: '/Fruit/Apples' });
  const aimed = `${NO_WAITING}"path.folder" = "${id}"\n"query.dim" = "language:en"\n`;
  await fuzz(aimed, '--phases=fuzzing', '--exclude-operation-id-regex=^(deleteFolder|removeVariant|listTokens)$');
  // A round that can list the tokens must not revoke its own.
  await fuzz(NO_WAITING, '--phases=examples,coverage,fuzzing', '--exclude-operation-id=revokeToken');

  const errors = output.stderr.split('\n').filter((line) => line.includes('"level":"error"'));
  for (const line of errors.slice(0, 20)) console.error(line);
  if (errors.length > 0) process.exitCode = 1;
} finally {
  await installation.drop();
}
