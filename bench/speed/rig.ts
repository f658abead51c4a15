import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../test/support/free-port.ts';
import { Installation } from '../../test/support/installation.ts';
import { type Answer, Http } from './measure.ts';

const FOLDEX = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));
/** Not `maxRSS`, which on Linux starts at the size of the parent process. */
const REPORT_MEMORY =
  'data:text/javascript,import{readFileSync as r}from"fs";process.on("exit",()=>console.error(r("/proc/self/status","utf8")))';

export interface Run {
  ms: number;
  megabytes: number;
  stdout: string;
}

export interface Server {
  url: string;
  pid: number | undefined;
  http: Http;
  /** From the start of its process to its first answer. */
  startMs: number;
  stop(): Promise<void>;
}

/** An installation that is driven as a user would: through the built command, in processes of its own. */
export class Rig extends Installation {
  #started = 0;

  async run(...args: string[]): Promise<Run> {
    const start = performance.now();
    const { child, log } = this.#start(['--import', REPORT_MEMORY, FOLDEX, ...args]);
    const [status] = await once(child, 'exit');
    const ms = performance.now() - start;
    const stderr = readFileSync(`${log}.err`, 'utf8');
    assert.equal(status, 0, `foldex ${args.join(' ')}: ${stderr}`);
    const stdout = readFileSync(`${log}.out`, 'latin1');
    return { ms, megabytes: peakMegabytes(stderr), stdout };
  }

  serve(...args: string[]): Promise<Server> {
    return this.listen([FOLDEX, 'serve', ...args]);
  }

  /** Any Node program that answers `/readyz` at `PORT`. */
  async listen(args: string[]): Promise<Server> {
    const port = await freePort();
    const start = performance.now();
    const { child, stop } = this.#start(args, { PORT: String(port) });
    const url = `http://127.0.0.1:${port}`;
    const http = new Http(url);
    while (!(await http.get('/readyz').catch(() => false))) {
      assert(child.exitCode === null && performance.now() - start < 60_000, `${args.join(' ')} did not start`);
      await setTimeout(5);
    }
    return { url, pid: child.pid, http, startMs: performance.now() - start, stop: () => http.close().then(stop) };
  }

  worker(): () => Promise<void> {
    return this.#start([FOLDEX, 'worker']).stop;
  }

  #start(args: string[], env = {}): { child: ChildProcess; log: string; stop(): Promise<void> } {
    const log = join(this.dir, `process-${this.#started++}`);
    const files = [openSync(`${log}.out`, 'w'), openSync(`${log}.err`, 'w')];
    const child = spawn(process.execPath, args, {
      cwd: this.dir,
      env: { ...this.env, ...env },
      stdio: ['ignore', ...files],
    });
    for (const file of files) closeSync(file);
    const ended = once(child, 'exit');
    const stop = async (): Promise<void> => {
      child.kill();
      await ended;
    };
    this.beforeDrop(stop);
    return { child, log, stop };
  }
}

/** The most memory that a process has held, from the text of its `status` in `/proc`. */
export function peakMegabytes(status: string): number {
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) / 1024;
}

export async function caughtUp(http: Http): Promise<Answer> {
  for (const end = Date.now() + 600_000; Date.now() < end; await setTimeout(100)) {
    const status = await http.get('/v1/index');
    if (status.lag === 0 && status.generation) return status;
  }
  throw new Error('The index did not catch up.');
}

export async function jobResult(http: Http, id: string): Promise<Answer> {
  for (const end = Date.now() + 1_800_000; Date.now() < end; await setTimeout(200)) {
    const job = await http.get(`/v1/jobs/${id}`);
    if (job.state === 'done') return job.result;
    assert(job.state === 'queued' || job.state === 'running', JSON.stringify(job.error));
  }
  throw new Error('The job did not end.');
}
