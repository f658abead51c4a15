import { pause, subordinate } from '../../src/common/retry.ts';
import { Wakeup } from '../../src/common/wakeup.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import type { DocumentKey } from '../../src/search/engine/indices.ts';
import { Writer } from '../bulk/writer.ts';
import type { Context } from '../context.ts';
import { amendGeneration } from '../generations/generations.ts';
import { requireJournal } from '../generations/index-health.ts';
import { operationsAt } from '../projection/index-operations.ts';
import { type Batch, planBatch } from './batch.ts';
import { writeSubtrees } from './subtrees.ts';

const ROUND = 1000;
/** A round this large is part of an import or a backlog: more will follow, so it is not refreshed by itself. */
const BULK_ROUND = 200;
/** A round this large means many writers, who are better served by fewer refreshes. */
const BUSY_ROUND = 8;
const SAVE_EVERY_MS = 3000;
/** Each save refreshes the index, and many small segments cost more to merge. */
const SAVE_BACKLOG_MS = 8000;
const RETRY_REJECTED_MS = 5000;
/** Other processes' commits are polled for: often after a change, less often as it stays quiet. */
const POLL_MS = { least: 10, most: 200 };

/** Keeps a generation up with the journal until `signal` is aborted. It rejects when it cannot go on. */
export async function follow(context: Context, generation: GenerationState, signal: AbortSignal): Promise<void> {
  const over = subordinate(signal);
  const news = new Wakeup();
  const stopListening = context.tree.onCommit(() => news.wake());
  let lanes: Promise<void>[] = [];
  try {
    const follower = new Follower(context, await Writer.open(context, generation, over.signal), news, over.signal);
    lanes = [follower.readJournal(), follower.writeLargeSubtrees()];
    await Promise.race(lanes);
  } finally {
    over.abort();
    stopListening();
    await Promise.allSettled(lanes);
  }
}

/** Two lanes, so that a large subtree holds up the stored position but no other change. */
class Follower {
  readonly #subtreeWriter: Writer;
  readonly #moreSubtrees = new Wakeup();
  /** Those not yet written whole, oldest first. */
  #subtrees: Batch['large'] = [];
  /** The journal has been read and sent up to here. */
  #cursor: number;
  #saved: { position: number; pulse: number; at: number };
  #roundEnded: Promise<void> = Promise.resolve();
  #retried: { at: number; last?: DocumentKey } = { at: 0 };

  constructor(
    private readonly context: Context,
    private readonly writer: Writer,
    private readonly news: Wakeup,
    private readonly signal: AbortSignal,
  ) {
    this.#subtreeWriter = writer.fork();
    this.#cursor = writer.generation.position;
    this.#saved = { position: this.#cursor, pulse: 0, at: Date.now() };
  }

  async readJournal(): Promise<void> {
    for (let activeAt = Date.now(); !this.signal.aborted; ) {
      const seen = this.news.count;
      const startedAt = Date.now();
      const { count, isBehind } = await this.#aheadOfSubtrees(async () => {
        const round = await this.#round();
        if (round.count > 0) activeAt = Date.now();
        if (round.count < BULK_ROUND || Date.now() - this.#saved.at > SAVE_BACKLOG_MS) await this.#save();
        return round;
      });
      if (Date.now() - this.#retried.at > RETRY_REJECTED_MS) await this.#retryRejected();
      if (count >= BULK_ROUND) await yieldToRequests();
      if (isBehind) continue;
      if (count >= BUSY_ROUND && count < BULK_ROUND)
        await pause(Math.min(2 * (activeAt - startedAt), 200), this.signal);
      const quiet = count < BULK_ROUND ? (Date.now() - activeAt) / 10 : 100;
      await this.news.sleep(seen, Math.min(Math.max(quiet, POLL_MS.least), POLL_MS.most), this.signal);
    }
  }

  async writeLargeSubtrees(): Promise<void> {
    while (!this.signal.aborted) {
      const seen = this.#moreSubtrees.count;
      const taken = this.#subtrees;
      if (taken.length === 0) {
        await this.#moreSubtrees.sleep(seen, 60_000, this.signal);
        continue;
      }
      await writeSubtrees(this.#subtreeWriter, taken, { beforePage: () => this.#roundEnded });
      this.#subtrees = this.#subtrees.slice(taken.length);
      this.news.wake();
    }
  }

  /** The other lane sends no page meanwhile: each would delay every round trip of `work`. */
  #aheadOfSubtrees<T>(work: () => Promise<T>): Promise<T> {
    const result = work();
    this.#roundEnded = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  #round(): Promise<{ count: number; isBehind: boolean }> {
    return this.writer.read(async (source) => {
      const { reader } = source;
      if (reader.head.seq === this.#cursor) return { count: 0, isBehind: false };
      requireJournal(reader, this.#cursor);
      const changes = await reader.snapshot.changes(this.#cursor, ROUND);
      const { entries, large } = await planBatch(source, changes);
      await (changes.length < BULK_ROUND ? source.show(entries) : source.send(entries));
      if (large.length > 0) {
        this.#subtrees = [...this.#subtrees, ...large.toSorted((a, b) => a.seq - b.seq)];
        this.#moreSubtrees.wake();
      }
      this.#cursor = changes.at(-1)?.seq ?? this.#cursor;
      return { count: changes.length, isBehind: this.#cursor < reader.head.seq };
    });
  }

  async #save(): Promise<void> {
    const position = this.#subtrees[0] ? this.#subtrees[0].seq - 1 : this.#cursor;
    const pulse = this.#subtreeWriter.written;
    await this.writer.flush();
    const isPulseDue = pulse !== this.#saved.pulse && Date.now() - this.#saved.at > SAVE_EVERY_MS;
    if (position === this.#saved.position && !isPulseDue) return;
    await amendGeneration(this.context, this.writer.generation.id, (stored, { pinned }) => {
      // Under changed settings it is kept fresh, but only its successor will really show the tree.
      if (stored.fault || (stored.fit === null && !pinned)) return undefined;
      return { position: Math.max(position, stored.position), pulse };
    });
    this.#saved = { position, pulse, at: Date.now() };
  }

  async #retryRejected(): Promise<void> {
    const rejected = await this.writer.rejections.list(100, this.#retried.last);
    this.#retried = { at: Date.now(), last: rejected[99] };
    if (rejected.length === 0) return;
    await this.writer.read(async ({ reader, show }) => show(await operationsAt(reader, rejected)));
  }
}
