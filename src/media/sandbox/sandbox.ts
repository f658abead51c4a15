import { availableParallelism } from 'node:os';
import { FoldexError } from '../../common/errors.ts';
import type { Log } from '../../common/log.ts';
import { Child, Crash } from './child.ts';
import type { Request, SetUp, Tasks } from './tasks.ts';

const IDLE_MS = 30_000;
const MAX_DEFAULT_PROCESSES = 4;

/** An upload waits for these, so they go first and may take one process more than the limit. */
const URGENT: (keyof Tasks)[] = ['pluginTypes', 'typeOfContainer', 'objection'];

/** A pool of child processes. They start on demand, are reused, and end when they have been idle for a while. */
export class Sandbox {
  readonly #children = new Set<Child>();
  readonly #idle = new Map<Child, NodeJS.Timeout>();
  readonly #waiting: { isUrgent: boolean; proceed(): void }[] = [];
  readonly #limit: number;
  #busy = 0;
  #isClosed = false;

  constructor(
    private readonly setUp: SetUp,
    private readonly log: Log,
  ) {
    this.#limit = setUp.settings.limits.processes ?? Math.min(availableParallelism(), MAX_DEFAULT_PROCESSES);
  }

  /** Rejects with `Crash` when the task costs too much, or ends its process. */
  async run<T extends keyof Tasks>(task: T, ...args: Parameters<Tasks[T]>): Promise<Awaited<ReturnType<Tasks[T]>>> {
    await new Promise<void>((proceed) => {
      this.#waiting.push({ isUrgent: URGENT.includes(task), proceed });
      this.#admit();
    });
    try {
      return (await this.#attempt({ task, args }, this.#takeIdle())) as Awaited<ReturnType<Tasks[T]>>;
    } finally {
      this.#busy--;
      this.#admit();
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const timer of this.#idle.values()) clearTimeout(timer);
    for (const child of this.#children) child.stop(closed());
    await Promise.all([...this.#children].map((child) => child.exited));
  }

  async #attempt(request: Request, used?: Child): Promise<unknown> {
    if (this.#isClosed) throw closed();
    const child = used ?? (await this.#start());
    try {
      return await child.run(request);
    } catch (error) {
      // Earlier files may have left a process short of memory, or damaged. Only a new one proves the file at fault.
      if (used && error instanceof Crash && !error.isTimeout) return await this.#attempt(request);
      throw error;
    } finally {
      if (child.isFit) this.#idle.set(child, setTimeout(() => child.stop(), IDLE_MS).unref());
      else child.stop();
    }
  }

  async #start(): Promise<Child> {
    const child = new Child(this.setUp, this.log);
    this.#children.add(child);
    void child.exited.then(() => {
      this.#children.delete(child);
      this.#idle.delete(child);
    });
    await child.start().catch((error) => {
      child.stop();
      throw error;
    });
    return child;
  }

  /** The one that was used last, so that the others can end. */
  #takeIdle(): Child | undefined {
    const child = [...this.#idle.keys()].findLast(({ isFit }) => isFit);
    if (!child) return undefined;
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
    return child;
  }

  #admit(): void {
    const urgent = this.#waiting.findIndex(({ isUrgent }) => isUrgent);
    if (this.#waiting.length === 0 || this.#busy >= this.#limit + (urgent < 0 ? 0 : 1)) return;
    this.#busy++;
    this.#waiting.splice(Math.max(0, urgent), 1)[0]?.proceed();
  }
}

function closed(): FoldexError {
  return new FoldexError('overloaded', 'Foldex is shutting down. Try again shortly.');
}
