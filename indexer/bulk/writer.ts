import { FoldexError } from '../../src/common/errors.ts';
import { AccessRefused, backoff, isOutage, pause, throughOutages } from '../../src/common/retry.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import type { Point } from '../../src/dimensions/space.ts';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import type { Checkpoint, Failure, IndexOperation } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { IndexerContext } from '../context.ts';
import { matchesAnalysis, sharedPoints, updateGeneration } from '../generations/generations.ts';
import { checksumAt, requireHealthy, requireHistory } from '../generations/index-health.ts';
import { keyText } from '../projection/index-operations.ts';
import type { Source } from '../projection/read-inputs.ts';
import { Batcher, shareOfBatch } from './batches.ts';
import { type CachedReads, RecentCommits } from './recent-commits.ts';
import { Rejections } from './rejections.ts';

const IN_FLIGHT = 2;

type Operations = AsyncIterable<IndexOperation>;

/** One snapshot of the tree, and the way to write what is projected from it. */
export interface WriteSession extends Source {
  readonly cached: CachedReads;
  readonly points: readonly Point[];
  /** Resolves when the operations are on their way. `Writer.flush` waits for them. */
  send(operations: Operations): Promise<void>;
  /** Resolves when searches see the operations. A single batch takes one request. */
  sendAndRefresh(operations: Operations): Promise<void>;
}

/**
 * The one way into an index. Every document is the projection of one snapshot, and has that snapshot's position as its
 * version. So whichever process writes it, however late or often, it can only replace something older.
 */
export class Writer {
  /** The number of operations that the engine has answered for. */
  written = 0;
  /** The follower adds this process's commits here, which spares the sessions most of their reads. */
  readonly recent = new RecentCommits();
  readonly #sending = new Set<Promise<void>>();
  #failed: { error: unknown } | undefined;
  #isUnrefreshed = false;
  #hasMixedAnalysis = false;

  private constructor(
    private readonly context: IndexerContext,
    readonly generation: GenerationState,
    private readonly signal: AbortSignal,
    private checkpoint: Checkpoint,
    readonly rejections: Rejections,
  ) {}

  /** Retries until the engine answers or `signal` is aborted. */
  static async open(context: IndexerContext, generation: GenerationState, signal: AbortSignal): Promise<Writer> {
    const checkpoint = await throughOutages(signal, () => requireHealthy(context, generation));
    return new Writer(context, generation, signal, checkpoint, new Rejections(context.records, generation.id));
  }

  /** A writer that neither waits for this one nor holds it up. */
  fork(): Writer {
    return new Writer(this.context, this.generation, this.signal, this.checkpoint, this.rejections);
  }

  session<T>(work: (session: WriteSession) => Promise<T>): Promise<T> {
    const known = this.checkpoint;
    return this.context.tree.read((reader) => {
      const cached = this.recent.readsOf(reader);
      let checking: Promise<Checkpoint> | undefined;
      const send = (operations: Operations, refresh: boolean): Promise<void> => {
        checking ??= this.#checkpointOf(reader, cached, known);
        // The check runs beside the projection's reads, and its failure surfaces before the first write.
        checking.catch(() => {});
        return this.#send(checking, operations, refresh);
      };
      return work({
        reader,
        readText: this.context.readText,
        cached,
        points: sharedPoints(this.generation, reader.schema),
        send: (operations) => send(operations, false),
        sendAndRefresh: (operations) => send(operations, true),
      });
    });
  }

  /** Resolves once the engine has confirmed or refused all that was sent. */
  async drain(): Promise<void> {
    await Promise.all(this.#sending);
    if (this.#failed) throw this.#failed.error;
  }

  /** Resolves once searches see all that was sent. */
  async flush(): Promise<void> {
    await this.drain();
    if (this.#isUnrefreshed) await throughOutages(this.signal, () => this.context.indices.refresh(this.generation));
    this.#isUnrefreshed = false;
  }

  async #checkpointOf(reader: Reader, cached: CachedReads, known: Checkpoint): Promise<Checkpoint> {
    const { seq } = reader.head;
    const [checksum] = await Promise.all([checksumAt(reader, seq, cached), requireHistory(reader, known, cached)]);
    if (!this.#hasMixedAnalysis && !matchesAnalysis(this.generation, reader.schema)) {
      await updateGeneration(this.context, this.generation.id, ({ analysisFingerprint }) =>
        analysisFingerprint === null ? undefined : { analysisFingerprint: null },
      );
      this.#hasMixedAnalysis = true;
    }
    this.checkpoint = { seq, checksum };
    return this.checkpoint;
  }

  async #send(checking: Promise<Checkpoint>, operations: Operations, refresh: boolean): Promise<void> {
    const batcher = new Batcher(shareOfBatch);
    for await (const operation of operations) {
      const full = batcher.add(operation);
      if (full) await this.#start(await checking, full);
    }
    const last = batcher.take();
    if (refresh && !this.#isUnrefreshed) return this.#write(await checking, last, true);
    await this.#start(await checking, last);
    if (refresh) await this.flush();
  }

  async #start(checkpoint: Checkpoint, batch: IndexOperation[]): Promise<void> {
    while (this.#sending.size >= IN_FLIGHT) await Promise.race(this.#sending);
    if (this.#failed) throw this.#failed.error;
    this.signal.throwIfAborted();
    this.#isUnrefreshed = true;
    const sending = this.#write(checkpoint, batch, false)
      .catch((error) => {
        this.#failed ??= { error };
      })
      .finally(() => this.#sending.delete(sending));
    this.#sending.add(sending);
    // Yields, so that the request is sent now and the embedded back end answers its other callers.
    await yieldToRequests();
  }

  async #write(checkpoint: Checkpoint, batch: IndexOperation[], refresh: boolean): Promise<void> {
    const { indices, log } = this.context;
    const refused: Failure[] = [];
    let left = batch;
    for (let failures = 0; ; failures++) {
      this.signal.throwIfAborted();
      try {
        const failed = await indices.write(this.generation, checkpoint, left, refresh);
        refused.push(...failed.filter(({ permanent }) => permanent));
        const busy = failed.filter(({ permanent }) => !permanent);
        if (!busy[0]) break;
        const again = new Set(busy.map(keyText));
        left = left.filter((operation) => again.has(keyText(operation)));
        throw new FoldexError('search_unavailable', busy[0].reason);
      } catch (error) {
        if (!isOutage(error) || error instanceof AccessRefused) throw error;
        // Logs an outage once it has lasted some seconds, and then about once a minute.
        if (failures % 25 === 5)
          log.warn({ reason: (error as Error).message }, 'The index cannot be written; retrying');
      }
      await pause(backoff(failures), this.signal);
    }
    await this.rejections.settle(batch, refused, checkpoint.seq);
    this.written += batch.length;
  }
}
