// npm run storefront: starts an embedded Foldex in a temporary folder, fills it, and serves the shop.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { createClient } from 'foldex/client';
import { seed } from './seed.mjs';
import { createShop } from './shop.mjs';

const server = createServer().listen(Number(process.env.PORT ?? 3001), '127.0.0.1');
await once(server, 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;

const baseUrl = await startFoldex();
const { token: adminToken } = await createClient({ baseUrl }).createToken({ roles: ['admin'] });
const admin = createClient({ baseUrl, token: adminToken });
await seed(admin);
const { token } = await admin.createToken({ roles: ['storefront'] });

server.on('request', createShop({ origin, baseUrl, token }));
console.log(`Console: ${baseUrl}/ (sign in with ${adminToken})`);
console.log(`Shop: ${origin}/en`);

/** Resolves to its address. It gets none of this process's variables, so that it never meets a real installation. */
async function startFoldex() {
  const cwd = mkdtempSync(join(tmpdir(), 'foldex-storefront-'));
  const settings = JSON.parse(readFileSync(new URL('foldex.config.json', import.meta.url), 'utf8'));
  writeFileSync(join(cwd, 'foldex.config.json'), JSON.stringify({ ...settings, http: { cors: [origin] } }));
  const command = fileURLToPath(new URL('cli/main.js', import.meta.resolve('foldex')));
  const foldex = spawn(process.execPath, [command, 'serve'], {
    cwd,
    env: { PORT: '0' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'exit']) process.on(signal, () => foldex.kill());
  foldex.on('exit', (status) => {
    rmSync(cwd, { recursive: true, force: true });
    process.exit(status ?? 0);
  });
  return new Promise((resolve) => {
    for (const input of [foldex.stdout, foldex.stderr]) {
      createInterface({ input }).on('line', (line) => {
        const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
        if (address) resolve(address);
        else if (!line.startsWith('{')) console.error(line);
      });
    }
  });
}
