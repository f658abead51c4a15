import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Installation } from './installation.ts';

const TSX = new URL('../../node_modules/tsx/dist/loader.mjs', import.meta.url).href;
const CLI = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

export interface Started {
  child: ChildProcess;
  /** All that it has printed so far. */
  output: { stdout: string; stderr: string };
  ended: Promise<{ status: number | null; stdout: string; stderr: string }>;
  /** Resolves with the match once either stream has shown it. Rejects when the process ends without. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
  kill(signal?: NodeJS.Signals): Promise<void>;
}

interface Options {
  env?: Record<string, string>;
  input?: string | Buffer;
}

/** Runs a file in a process of its own, which is killed when the installation is dropped. */
export function startScript(
  installation: Installation,
  script: string,
  args: string[],
  { env, input }: Options = {},
): Started {
  const child = spawn(process.execPath, [...(script.endsWith('.ts') ? ['--import', TSX] : []), script, ...args], {
    cwd: installation.dir,
    env: { PATH: process.env.PATH, ...installation.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  child.stdin.on('error', () => {}).end(input);
  let hasEnded = false;
  const ended: Started['ended'] = new Promise((resolve) =>
    child.on('close', (status) => {
      hasEnded = true;
      resolve({ status, ...output });
    }),
  );
  const kill = async (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    await ended;
  };
  const printed = async (pattern: RegExp) => {
    for (; ; await setTimeout(10)) {
      const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
      if (match) return match;
      if (hasEnded) throw new Error(`The process ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
    }
  };
  installation.beforeDrop(kill);
  return { child, output, ended, printed, kill };
}

export function startCli(installation: Installation, args: string[], options?: Options) {
  return startScript(installation, CLI, args, options);
}

export function runCli(installation: Installation, args: string[], options?: Options) {
  return startCli(installation, args, options).ended;
}

/** `foldex serve` on a free port. */
export async function startServer(installation: Installation, args: string[] = [], options?: Options) {
  const server = startCli(installation, ['serve', ...args], options);
  const [, url = ''] = await server.printed(/(?:listening|serving)\D*?(http:\/\/127\.0\.0\.1:\d+)/i);
  return { ...server, url };
}
