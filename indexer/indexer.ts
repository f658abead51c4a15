import { consumedSeq } from '../src/changes/consumer.ts';
import { hasCode } from '../src/common/errors.ts';
import type { Log } from '../src/common/log.ts';
import type { JobProgress, JobView } from '../src/jobs/job-view.ts';
import type { Jobs } from '../src/jobs/jobs.ts';
import { readIndexState } from '../src/search/consistency/index-state.ts';
import type { TextReader } from '../src/search/document/body-sources.ts';
import type { Indices } from '../src/search/engine/indices.ts';
import type { Tree } from '../src/tree/db/tree.ts';
import { CLEANUP, type IndexerContext, REBUILD, REBUILD_PART, ROLLBACK, VERIFY } from './context.ts';
import { cleanup } from './generations/cleanup.ts';
import { rollback } from './generations/rollback.ts';
import { type RollbackInput, startRebuild, startRollback } from './generations/start-cutover.ts';
import { Leadership } from './leader/leadership.ts';
import { catchUp } from './live/catch-up.ts';
import { type BackfillInput, backfill } from './rebuild/backfill.ts';
import { rebuild } from './rebuild/rebuild.ts';
import type {
  CleanupResult,
  FolderDocuments,
  IndexStatus,
  RebuildResult,
  RollbackResult,
  VerifyResult,
} from './responses.ts';
import type { IndexSettings } from './settings.ts';
import { status } from './status.ts';
import { show } from './verify/show.ts';
import { type VerifyInput, verify } from './verify/verify.ts';

export interface IndexerOptions {
  readonly tree: Tree;
  readonly engine: { readonly indices: Indices };
  readonly readText: TextReader;
  readonly jobs: Jobs;
  readonly settings: IndexSettings;
  readonly log: Log;
}

export function createIndexer({ engine, ...options }: IndexerOptions): Indexer {
  return new Indexer({ ...options, indices: engine.indices, records: options.tree.store.records });
}

/** Keeps search equal to the tree. */
export class Indexer {
  readonly #leadership: Leadership;
  #withdraw: (() => Promise<void>) | undefined;

  constructor(private readonly context: IndexerContext) {
    const { jobs } = context;
    this.#leadership = new Leadership(context);
    jobs.handle(REBUILD, (run) => rebuild(context, this.#leadership, run));
    jobs.handle<BackfillInput>(REBUILD_PART, (run) => backfill(context, run));
    jobs.handle<RollbackInput>(ROLLBACK, (run) => rollback(context, this.#leadership, run));
    jobs.handle<VerifyInput>(VERIFY, (run) => verify(context, this.#leadership, run));
    jobs.handle(CLEANUP, () => cleanup(context));
  }

  /** Indexes in the background, or stands by while another process does. */
  start(): void {
    this.#withdraw ??= this.#leadership.ask();
  }

  async stop(): Promise<void> {
    const withdraw = this.#withdraw;
    this.#withdraw = undefined;
    await withdraw?.();
  }

  /**
   * Resolves to `true` once search shows the journal up to `seq`, indexing in this process if no other does.
   * Resolves to `false` after 30 seconds without progress.
   */
  async catchUp(seq: number, onProgress?: (progress: JobProgress) => void): Promise<boolean> {
    let withdraw: (() => Promise<void>) | undefined;
    const onWait = (): void => {
      withdraw ??= this.#leadership.ask();
    };
    try {
      return (await catchUp(this.context, seq, { onProgress, onWait })) !== undefined;
    } finally {
      await withdraw?.();
    }
  }

  status(): Promise<IndexStatus> {
    return status(this.context);
  }

  /** The journal may be trimmed up to this position: no generation and no other consumer needs the entries before. */
  async keptSeq(): Promise<number> {
    const consumed = await consumedSeq(this.context.tree);
    return this.context.tree.read(async (reader) => {
      const { live, next } = await readIndexState(reader);
      const followed = [live, next?.generation].map((one) => (one && !one.fault ? one.position : reader.head.seq));
      return Math.min(consumed, ...followed);
    });
  }

  /** Refuses while another rebuild is open. With `resume`, it returns that one if its process has ended. */
  async rebuild(actor: string, { resume = false } = {}): Promise<JobView<RebuildResult>> {
    const { jobs } = this.context;
    await this.#requireEngine();
    try {
      return await startRebuild(this.context, actor);
    } catch (error) {
      const id = resume && hasCode(error, 'rebuild_running') ? String(error.details.jobId) : undefined;
      const job = id ? await jobs.find<RebuildResult>(id) : undefined;
      if (job?.kind !== REBUILD || (await jobs.isAttended(job.id))) throw error;
      return job;
    }
  }

  rollback(actor: string): Promise<JobView<RollbackResult>> {
    return startRollback(this.context, actor);
  }

  async cleanup(actor: string): Promise<JobView<CleanupResult>> {
    await this.#requireEngine();
    return this.context.jobs.start(CLEANUP, {}, actor);
  }

  async verify(actor: string, { repair = false } = {}): Promise<JobView<VerifyResult>> {
    await this.#requireEngine();
    return this.context.jobs.start(VERIFY, { repair } satisfies VerifyInput, actor);
  }

  /** A folder's documents beside what they should be. It takes an id, also of a folder that is gone, or a path. */
  show(folder: string): Promise<FolderDocuments> {
    return show(this.context, folder);
  }

  /** Refuses to start a job while the engine is down. A job that is running waits for it instead. */
  async #requireEngine(): Promise<void> {
    await this.context.indices.list();
  }
}
