import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../test/support/free-port.ts';

const GET_TYPESENSE = fileURLToPath(new URL('../scripts/get-typesense.sh', import.meta.url));

export interface Typesense {
  /** Resolves to the answer's text, and rejects unless it is a success. */
  request(method: string, path: string, body?: string): Promise<string>;
  stop(): Promise<void>;
}

/** An empty Typesense on loopback, which is fetched at the first use. */
export async function startTypesense(): Promise<Typesense> {
  const program = execFileSync(GET_TYPESENSE, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  const dir = mkdtempSync(join(tmpdir(), 'foldex-typesense-'));
  const [port, peeringPort, key] = [await freePort(), await freePort(), randomUUID()];
  const flags = {
    'data-dir': dir,
    'api-key': key,
    'api-address': '127.0.0.1',
    'api-port': port,
    'peering-address': '127.0.0.1',
    'peering-port': peeringPort,
  };
  const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  const child = spawn(program, args, { stdio: 'ignore' });
  const ended = once(child, 'close');
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await ended;
    rmSync(dir, { recursive: true, force: true });
  };
  const request: Typesense['request'] = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body,
      headers: { 'x-typesense-api-key': key },
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`Typesense answered ${response.status}: ${text}`);
    return text;
  };
  for (let tries = 0; tries < 240 && child.exitCode === null; tries++) {
    if (await request('GET', '/health').catch(() => false)) return { request, stop };
    await setTimeout(250);
  }
  await stop();
  throw new Error('Typesense did not start.');
}
