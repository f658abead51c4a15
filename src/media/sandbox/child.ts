import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { FoldexError } from '../../common/errors.ts';
import type { Log } from '../../common/log.ts';
import type { Reply, Request, SetUp } from './tasks.ts';

const START_TIMEOUT_MS = 60_000;
const IS_SOURCE = import.meta.url.endsWith('.ts');
const MAIN = fileURLToPath(new URL(`child-main.${IS_SOURCE ? 'ts' : 'js'}`, import.meta.url));

/** The process ended during a task. The message is the file's `problem`. */
export class Crash extends Error {
  constructor(
    message: string,
    readonly isTimeout = false,
  ) {
    super(message);
  }
}

/** One child process, which does one task at a time. */
export class Child {
  /** False once it has ended, or holds so much memory that the next file would have too little. */
  isFit = true;
  readonly exited: Promise<void>;
  readonly #process: ChildProcess;
  #pending?: { resolve(reply: Reply): void; reject(error: Error): void };

  constructor(
    private readonly setUp: SetUp,
    log: Log,
  ) {
    const loader = IS_SOURCE ? ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href] : [];
    const execArgv = [...loader, `--max-old-space-size=${setUp.settings.limits.memoryMb}`];
    this.#process = fork(MAIN, { execArgv, serialization: 'advanced', stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    this.#process.stderr?.on('data', (data) => log.debug({}, `Media process: ${String(data).slice(0, 2000)}`));
    (this.#process.stderr as unknown as { unref(): void } | null)?.unref();
    this.#process.on('message', (reply: Reply) => this.#pending?.resolve(reply));
    this.exited = new Promise((resolve) => {
      const onEnd = (error: Error): void => {
        this.stop(error);
        resolve();
      };
      this.#process.on('error', (error) => onEnd(new Crash(`The process that reads files failed (${error.message}).`)));
      this.#process.on('exit', (code, signal) => onEnd(this.#crashOf(signal ?? `exit code ${code}`)));
    });
  }

  async start(): Promise<void> {
    const { fault } = await this.#ask(this.setUp, START_TIMEOUT_MS).catch((error) => {
      if (!(error instanceof Crash)) throw error;
      throw new FoldexError('overloaded', `The process that reads files did not start. ${error.message}`);
    });
    if (fault) throw new FoldexError('invalid_settings', fault);
  }

  async run(request: Request): Promise<unknown> {
    const { seconds, memoryMb } = this.setUp.settings.limits;
    const { result, fault, rssBytes } = await this.#ask(request, seconds * 1000);
    if (rssBytes > (memoryMb * 2 ** 20) / 2) this.isFit = false;
    if (fault) throw new Error(`The process that reads files failed: ${fault}`);
    return result;
  }

  /** Kills the process. A task under way rejects with `reason`. */
  stop(reason: Error = new Crash('The process that reads files was stopped.')): void {
    this.isFit = false;
    this.#pending?.reject(reason);
    this.#process.ref();
    this.#process.kill('SIGKILL');
  }

  async #ask(message: SetUp | Request, timeoutMs: number): Promise<Reply> {
    const tooSlow = `The file takes more than ${timeoutMs / 1000} seconds to read (media.limits.seconds).`;
    // While this timer runs, it keeps the parent alive. An idle child does not.
    const timer = setTimeout(() => this.stop(new Crash(tooSlow, true)), timeoutMs);
    this.#process.unref();
    this.#process.channel?.unref();
    try {
      return await new Promise((resolve, reject) => {
        this.#pending = { resolve, reject };
        this.#process.send(message);
      });
    } finally {
      clearTimeout(timer);
      this.#pending = undefined;
    }
  }

  /** The watchdog and the kernel send SIGKILL for too much memory, and V8 aborts. */
  #crashOf(cause: string): Crash {
    const { memoryMb } = this.setUp.settings.limits;
    return /^SIG(KILL|ABRT|TRAP)$/.test(cause)
      ? new Crash(`The file takes more than ${memoryMb} MB of memory to read (media.limits.memoryMb).`)
      : new Crash(`The file crashed the process that read it (${cause}).`);
  }
}
