import { hasCode } from '../../src/common/errors.ts';
import { repeat } from '../../src/common/repeat.ts';
import { AccessRefused, pause, subordinate } from '../../src/common/retry.ts';
import { type GenerationState, indexStateWakeup, readIndexState } from '../../src/search/consistency/index-state.ts';
import { mappingOf } from '../../src/search/document/mapping.ts';
import { INDEXER, type IndexerContext } from '../context.ts';
import { publishLive, releaseIfDead } from '../generations/cutover.ts';
import { findGeneration, matchesAnalysis, rebuildReason, updateGeneration } from '../generations/generations.ts';
import { recordFault, requireHealthy } from '../generations/index-health.ts';
import { advance, phaseOf, TRANSITIONS } from '../generations/lifecycle.ts';
import { startRebuild } from '../generations/start-cutover.ts';
import { follow } from '../live/follower.ts';

const STEP_MS = 250;
const CHECK_EVERY_MS = 3000;
/** The live generation is kept fresh until its successor is within this many changes of the journal's end. */
const NEAR = 1000;

interface Loop {
  readonly controller: AbortController;
  readonly end: Promise<void>;
}

/** What the holder of the lease does: it follows the journal, starts rebuilds, and promotes generations. */
export class Leader {
  readonly #loops = new Map<string, Loop>();
  /** While this is set, the live generation is not written, and generation `id` is promoted on reaching `seq`. */
  #handover: { id: string; seq: number } | undefined;
  #checkedAt = 0;
  #isCuttingOver = true;

  constructor(
    private readonly context: IndexerContext,
    private readonly signal: AbortSignal,
    private readonly token: string,
  ) {}

  async run(): Promise<void> {
    try {
      while (!this.signal.aborted) {
        // Outside a cutover, the leader need not wake for each position that its follower saves.
        const wakeup = indexStateWakeup(this.context.records, this.#isCuttingOver ? 'any' : 'cutover');
        const seen = wakeup.count;
        await this.#step();
        await wakeup.sleep(seen, STEP_MS, this.signal);
      }
    } finally {
      await Promise.all([...this.#loops.keys()].map((name) => this.#stop(name)));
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
    this.#isCuttingOver = next !== null;
    if (await releaseIfDead(context, state)) return;

    const candidate = phaseOf(state) === 'catching-up' ? next?.generation : undefined;
    const successor = candidate && !candidate.fault && matchesAnalysis(candidate, schema) ? candidate : undefined;
    if (successor?.id !== this.#handover?.id) this.#handover = undefined;
    if (next && successor && next.fencingToken !== this.token) {
      await advance(context.records, next.jobId, TRANSITIONS.fence(this.token));
      return;
    }

    const loops = new Map<string, (signal: AbortSignal) => Promise<unknown>>();
    const followed = [this.#handover ? undefined : live, successor].filter((one) => one && !one.fault);
    for (const { id } of followed as GenerationState[]) loops.set(id, (signal) => this.#follow(id, signal));
    if (live && !live.fault) loops.set('check', (signal) => this.#check(signal));
    const reason = rebuildReason(state, schema);
    // Runs a needed rebuild here if no worker does. The job records its own failure.
    if (reason && next)
      loops.set(next.jobId, (signal) => context.jobs.finish(next.jobId, undefined, signal).catch(() => {}));
    await this.#runOnly(loops);

    if (next && successor && seq - successor.position <= NEAR) await this.#handOver(next.jobId, live, successor);
    const isBackingOff = failure?.fingerprint === mappingOf(schema).fingerprint && failure.retryAt > Date.now();
    if (!reason || next || isBackingOff) return;
    context.log.info({ reason }, 'Rebuilding the index');
    await startRebuild(context, INDEXER).catch((error) => {
      if (!hasCode(error, 'rebuild_running')) throw error;
    });
  }

  /** Promotes the successor once it holds all that the live generation has shown, so that no edit reverts. */
  async #handOver(jobId: string, live: GenerationState | null, successor: GenerationState): Promise<void> {
    if (!this.#handover) {
      if (live) await this.#stop(live.id);
      this.#handover = { id: successor.id, seq: await this.context.tree.read(({ head }) => head.seq) };
    }
    if (successor.position < this.#handover.seq) return;
    await advance(this.context.records, jobId, TRANSITIONS.promote(successor.id, this.token));
    this.#handover = undefined;
  }

  async #follow(id: string, signal: AbortSignal): Promise<void> {
    const generation = findGeneration(await readIndexState(this.context.records), id);
    if (!generation) return;
    await follow(this.context, generation, signal).catch(async (error) => {
      if (error instanceof AccessRefused && error.message !== generation.refusal)
        await updateGeneration(this.context, id, () => ({ refusal: error.message }));
      await recordFault(this.context, id, error);
    });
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

  /** Starts those of the loops that are not running, and stops all others. */
  async #runOnly(loops: Map<string, (signal: AbortSignal) => Promise<unknown>>): Promise<void> {
    await Promise.all([...this.#loops.keys()].filter((name) => !loops.has(name)).map((name) => this.#stop(name)));
    for (const [name, step] of loops) {
      if (this.#loops.has(name)) continue;
      const controller = subordinate(this.signal);
      this.#loops.set(name, { controller, end: repeat(this.context.log, 'Indexing', controller.signal, step) });
    }
  }

  async #stop(name: string): Promise<void> {
    const loop = this.#loops.get(name);
    this.#loops.delete(name);
    loop?.controller.abort();
    await loop?.end;
  }
}
