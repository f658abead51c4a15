import { hasCode } from '../../src/common/errors.ts';
import { pause, subordinate } from '../../src/common/retry.ts';
import {
  type GenerationState,
  type IndexState,
  indexStateWakeup,
  readIndexState,
  updateIndexState,
} from '../../src/search/consistency/index-state.ts';
import { mappingOf } from '../../src/search/document/mapping.ts';
import { type Context, INDEXER } from '../context.ts';
import { amendCutover, hasSwitched, publishLive, releaseIfDead } from '../generations/cutover.ts';
import { findGeneration, fits, rebuildReason } from '../generations/generations.ts';
import { recordFault, requireHealthy } from '../generations/index-health.ts';
import { startRebuild } from '../generations/start-cutover.ts';
import { follow } from '../live/follower.ts';
import { repeat } from './repeat.ts';

const STEP_MS = 250;
const CHECK_EVERY_MS = 3000;
/** The live generation is kept fresh until its successor is within this many changes of the journal's end. */
const NEAR = 1000;

interface Task {
  readonly controller: AbortController;
  readonly end: Promise<void>;
}

/** What the holder of the lease does: it follows the journal, starts rebuilds, and switches generations. */
export class Leader {
  readonly #tasks = new Map<string, Task>();
  /** While set, the live generation rests, and this one goes live on reaching `seq`. */
  #handover: { id: string; seq: number } | undefined;
  #checkedAt = 0;

  constructor(
    private readonly context: Context,
    private readonly signal: AbortSignal,
    private readonly token: string,
  ) {}

  async run(): Promise<void> {
    const wakeup = indexStateWakeup(this.context.records);
    try {
      while (!this.signal.aborted) {
        const seen = wakeup.count;
        await this.#step();
        await wakeup.sleep(seen, STEP_MS, this.signal);
      }
    } finally {
      await Promise.all([...this.#tasks.keys()].map((name) => this.#stop(name)));
    }
  }

  async #step(): Promise<void> {
    const { context } = this;
    const { state, schema, seq } = await context.tree.read(async (reader) => ({
      state: await readIndexState(reader),
      schema: reader.schema,
      seq: reader.head.seq,
    }));
    const { live, next, failure } = state;
    if (await releaseIfDead(context, state)) return;

    const candidate = next?.ready && !hasSwitched(state) ? next.generation : undefined;
    const successor = candidate && !candidate.fault && fits(candidate, schema) ? candidate : undefined;
    if (successor?.id !== this.#handover?.id) this.#handover = undefined;
    if (next && successor && next.switcher !== this.token) {
      // Before this process writes anything, it makes sure that no earlier leader can still switch.
      await amendCutover(context, next.jobId, (stored) => ({ ...stored, switcher: this.token }));
      return;
    }

    const tasks = new Map<string, (signal: AbortSignal) => Promise<unknown>>();
    const followed = [this.#handover ? undefined : live, successor].filter((one) => one && !one.fault);
    for (const { id } of followed as GenerationState[]) tasks.set(id, (signal) => this.#follow(id, signal));
    if (live && !live.fault) tasks.set('check', (signal) => this.#check(signal));
    const reason = rebuildReason(state, schema);
    // The job records its own failure.
    if (reason && next)
      tasks.set(next.jobId, (signal) => context.jobs.finish(next.jobId, undefined, signal).catch(() => {}));
    await this.#runOnly(tasks);

    if (successor && seq - successor.position <= NEAR) await this.#handOver(live, successor);
    const isResting = failure?.fingerprint === mappingOf(schema).fingerprint && failure.retryAt > Date.now();
    if (!reason || next || isResting) return;
    context.log.info({ reason }, 'Rebuilding the index');
    await startRebuild(context, INDEXER).catch((error) => {
      if (!hasCode(error, 'rebuild_running')) throw error;
    });
  }

  /** The successor must hold all that the live generation has ever shown, so that no edit reverts. */
  async #handOver(live: GenerationState | null, successor: GenerationState): Promise<void> {
    if (!this.#handover) {
      if (live) await this.#stop(live.id);
      this.#handover = { id: successor.id, seq: await this.context.tree.read(({ head }) => head.seq) };
    }
    if (successor.position < this.#handover.seq) return;
    await updateIndexState(this.context.records, (state) => switched(state, successor.id, this.token));
    this.#handover = undefined;
  }

  async #follow(id: string, signal: AbortSignal): Promise<void> {
    const generation = findGeneration(await readIndexState(this.context.records), id);
    if (generation)
      await follow(this.context, generation, signal).catch((error) => recordFault(this.context, id, error));
  }

  /** Notices deleted indices and aliases, and a restored store, while nothing is being written. */
  async #check(signal: AbortSignal): Promise<void> {
    await pause(this.#checkedAt + CHECK_EVERY_MS - Date.now(), signal);
    if (signal.aborted) return;
    this.#checkedAt = Date.now();
    const { live } = await readIndexState(this.context.records);
    if (live) await requireHealthy(this.context, live).catch((error) => recordFault(this.context, live.id, error));
    await publishLive(this.context);
  }

  /** Repeats each of these tasks, and ends all others. */
  async #runOnly(tasks: Map<string, (signal: AbortSignal) => Promise<unknown>>): Promise<void> {
    await Promise.all([...this.#tasks.keys()].filter((name) => !tasks.has(name)).map((name) => this.#stop(name)));
    for (const [name, task] of tasks) {
      if (this.#tasks.has(name)) continue;
      const controller = subordinate(this.signal);
      this.#tasks.set(name, { controller, end: repeat(this.context, controller.signal, task) });
    }
  }

  async #stop(name: string): Promise<void> {
    const task = this.#tasks.get(name);
    this.#tasks.delete(name);
    task?.controller.abort();
    await task?.end;
  }
}

function switched(state: IndexState, id: string, token: string): IndexState {
  const { live, previous, next } = state;
  if (next?.switcher !== token || next.generation?.id !== id || next.generation.fault || live?.id === id) return state;
  const displaced = previous?.id === id ? undefined : previous?.id;
  return { live: next.generation, previous: live, next: { ...next, displaced }, pinned: next.isRollback };
}
