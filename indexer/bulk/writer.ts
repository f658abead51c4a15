import { FoldexError } from '../../src/common/errors.ts';
import { backoff, isOutage, pause, throughOutages } from '../../src/common/retry.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import type { Point } from '../../src/dimensions/space.ts';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import type { Checkpoint, Failure, IndexOperation } from '../../src/search/engine/indices.ts';
import type { Reader } from '../../src/tree/db/reader.ts';
import type { Context } from '../context.ts';
import { amendGeneration, fits, sharedPoints } from '../generations/generations.ts';
import { checksumAt, requireHealthy, requireHistory } from '../generations/index-health.ts';
import { Rejections } from './rejections.ts';

const BATCH = 1000;
const IN_FLIGHT = 2;

/** A snapshot to write from. */
export interface Source {
  readonly reader: Reader;
  readonly points: readonly Point[];
  /** Takes entries projected from `reader`. It resolves when they are on their way; `flush` waits for them. */
  send(entries: Iterable<IndexOperation>): Promise<void>;
  /** `send` and `flush`, in one request if they are few. */
  show(entries: Iterable<IndexOperation>): Promise<void>;
}

/**
 * The one way into an index. Every document is the projection of one snapshot, and has that snapshot's position as its
 * version. So whichever process writes it, however late or often, it can only replace something older.
 */
export class Writer {
  /** The number of entries that the engine has answered for. */
  written = 0;
  readonly #sending = new Set<Promise<void>>();
  #failed: { error: unknown } | undefined;
  #isUnrefreshed = false;
  #isMixed = false;

  private constructor(
    private readonly context: Context,
    readonly generation: GenerationState,
    private readonly signal: AbortSignal,
    private mark: Checkpoint,
    readonly rejections: Rejections,
  ) {}

  /** It tries until the engine answers or `signal` is aborted. */
  static async open(context: Context, generation: GenerationState, signal: AbortSignal): Promise<Writer> {
    const mark = await throughOutages(signal, () => requireHealthy(context, generation));
    return new Writer(context, generation, signal, mark, new Rejections(context.records, generation.id));
  }

  /** A writer that neither waits for this one nor holds it up. */
  fork(): Writer {
    return new Writer(this.context, this.generation, this.signal, this.mark, this.rejections);
  }

  read<T>(work: (source: Source) => Promise<T>): Promise<T> {
    const known = this.mark;
    return this.context.tree.read((reader) => {
      let checking: Promise<Checkpoint> | undefined;
      const markOf = (): Promise<Checkpoint> => (checking ??= this.#markOf(reader, known));
      return work({
        reader,
        points: sharedPoints(this.generation, reader.schema),
        send: async (entries) => this.#send(await markOf(), entries, false),
        show: async (entries) => this.#send(await markOf(), entries, true),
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

  async #markOf(reader: Reader, known: Checkpoint): Promise<Checkpoint> {
    const { seq } = reader.head;
    const [checksum] = await Promise.all([checksumAt(reader, seq), requireHistory(reader, known)]);
    if (!this.#isMixed && !fits(this.generation, reader.schema)) {
      await amendGeneration(this.context, this.generation.id, ({ fit }) => (fit === null ? undefined : { fit: null }));
      this.#isMixed = true;
    }
    this.mark = { seq, checksum };
    return this.mark;
  }

  async #send(mark: Checkpoint, entries: Iterable<IndexOperation>, show: boolean): Promise<void> {
    let batch: IndexOperation[] = [];
    for (const entry of entries) {
      if (batch.length === BATCH) {
        await this.#start(mark, batch);
        batch = [];
      }
      batch.push(entry);
    }
    if (show && !this.#isUnrefreshed) return this.#write(mark, batch, true);
    await this.#start(mark, batch);
    if (show) await this.flush();
  }

  async #start(mark: Checkpoint, batch: IndexOperation[]): Promise<void> {
    while (this.#sending.size >= IN_FLIGHT) await Promise.race(this.#sending);
    if (this.#failed) throw this.#failed.error;
    this.signal.throwIfAborted();
    this.#isUnrefreshed = true;
    const sending = this.#write(mark, batch, false)
      .catch((error) => {
        this.#failed ??= { error };
      })
      .finally(() => this.#sending.delete(sending));
    this.#sending.add(sending);
    // Lets the request leave, and the embedded back end answer its callers.
    await yieldToRequests();
  }

  async #write(mark: Checkpoint, batch: IndexOperation[], refresh: boolean): Promise<void> {
    const { indices, log } = this.context;
    const refused: Failure[] = [];
    let left = batch;
    for (let failures = 0; ; failures++) {
      this.signal.throwIfAborted();
      try {
        const failed = await indices.write(this.generation, mark, left, refresh);
        refused.push(...failed.filter(({ permanent }) => permanent));
        const busy = failed.filter(({ permanent }) => !permanent);
        if (!busy[0]) break;
        const again = new Set(busy.map(({ point, id }) => `${id} ${point}`));
        left = left.filter(({ point, id }) => again.has(`${id} ${point}`));
        throw new FoldexError('search_unavailable', busy[0].reason);
      } catch (error) {
        if (!isOutage(error)) throw error;
        // Once it has lasted some seconds, and then about once a minute.
        if (failures % 25 === 5)
          log.warn({ reason: (error as Error).message }, 'The index cannot be written; retrying');
      }
      await pause(backoff(failures), this.signal);
    }
    await this.rejections.settle(batch, refused, mark.seq);
    this.written += batch.length;
  }
}
