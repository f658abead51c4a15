import { JournalCursor } from '../../src/changes/consumer-cursor.ts';
import { pause, subordinate } from '../../src/common/retry.ts';
import { Wakeup } from '../../src/common/wakeup.ts';
import { yieldToRequests } from '../../src/common/yield-to-requests.ts';
import type { GenerationState } from '../../src/search/consistency/index-state.ts';
import type { DocumentKey } from '../../src/search/engine/indices.ts';
import { Writer } from '../bulk/writer.ts';
import type { IndexerContext } from '../context.ts';
import { updateGeneration } from '../generations/generations.ts';
import { operationsAt } from '../projection/index-operations.ts';
import { type LargeSubtree, leadingChanges, operationsFor } from './changes.ts';
import { FreshNodes } from './fresh-nodes.ts';
import { writeSubtrees } from './subtrees.ts';

/** The most journal entries that are read and indexed as one batch. */
const BATCH = 1000;
/** A batch this large is part of an import or a backlog: more will follow, so it gets no refresh of its own. */
const BULK_BATCH = 200;
/** A batch this large means many writers, who are better served by fewer refreshes. */
const BUSY_BATCH = 8;
const HEARTBEAT_MS = 3000;
/** How often the position is saved during a backlog. Each save refreshes, and small segments cost more to merge. */
const SAVE_BACKLOG_MS = 8000;
const RETRY_REJECTED_MS = 5000;

/** Keeps a generation up with the journal until `signal` is aborted. It rejects when it cannot go on. */
export async function follow(context: IndexerContext, generation: GenerationState, signal: AbortSignal): Promise<void> {
  const over = subordinate(signal);
  let stopListening: (() => void) | undefined;
  let lanes: Promise<void>[] = [];
  try {
    const writer = await Writer.open(context, generation, over.signal);
    stopListening = context.tree.onCommit((commit) => writer.recent.add(commit));
    const follower = new Follower(context, writer, over.signal);
    lanes = [follower.readJournal(), follower.writeLargeSubtrees()];
    await Promise.race(lanes);
  } finally {
    over.abort();
    stopListening?.();
    await Promise.allSettled(lanes);
  }
}

/** Indexes in two lanes, so that a large subtree holds up the stored position but no other change. */
class Follower {
  readonly #cursor: JournalCursor;
  readonly #subtreeWriter: Writer;
  readonly #moreSubtrees = new Wakeup();
  /** The large subtrees that are not yet written whole, oldest first. */
  #subtrees: LargeSubtree[] = [];
  readonly #fresh = new FreshNodes();
  #saved: { position: number; heartbeat: number; at: number };
  /** The subtrees' lane waits for this before each page, so that its pages do not slow a batch of changes. */
  #batchEnded: Promise<unknown> = Promise.resolve();
  #retried: { at: number; last?: DocumentKey } = { at: 0 };

  constructor(
    private readonly context: IndexerContext,
    private readonly writer: Writer,
    private readonly signal: AbortSignal,
  ) {
    const { position } = writer.generation;
    this.#cursor = new JournalCursor(context.tree, 'the index', position);
    this.#subtreeWriter = writer.fork();
    this.#saved = { position, heartbeat: 0, at: Date.now() };
  }

  readJournal(): Promise<void> {
    return this.#cursor.follow(this.signal, async () => {
      const startedAt = Date.now();
      const indexing = this.#indexBatch();
      this.#batchEnded = indexing.catch(() => {});
      const { count, sentAt } = await indexing;
      if (Date.now() - this.#retried.at > RETRY_REJECTED_MS) await this.#retryRejected();
      if (count >= BULK_BATCH) return yieldToRequests().then(() => ({ pollMs: 100 }));
      if (count >= BUSY_BATCH && !this.#cursor.isBehind)
        await pause(Math.min(2 * (sentAt - startedAt), 200), this.signal);
      return undefined;
    });
  }

  async writeLargeSubtrees(): Promise<void> {
    while (!this.signal.aborted) {
      const seen = this.#moreSubtrees.count;
      const taken = this.#subtrees;
      if (taken.length === 0) {
        await this.#moreSubtrees.sleep(seen, 60_000, this.signal);
        continue;
      }
      await writeSubtrees(this.#subtreeWriter, taken, {
        beforePage: () => this.#batchEnded,
        isFresh: this.#fresh.within(taken),
      });
      this.#subtrees = this.#subtrees.slice(taken.length);
      this.#cursor.news.wake();
    }
  }

  /** Indexes the next journal entries, and saves the position unless more are about to follow. */
  async #indexBatch(): Promise<{ count: number; sentAt: number }> {
    const count = await this.writer.session(async (session) => {
      const changes = await leadingChanges(session, await this.#cursor.read(session.reader, BATCH, session.cached));
      // An empty batch is sent too if the store is behind the cursor, so that the writer notices the restored backup.
      if (session.reader.head.seq === this.#cursor.position) return 0;
      const deferred: LargeSubtree[] = [];
      const send = changes.length < BULK_BATCH ? session.sendAndRefresh : session.send;
      await send(operationsFor(session, changes, deferred));
      if (deferred.length > 0) {
        this.#subtrees = [...this.#subtrees, ...deferred.sort((a, b) => a.seq - b.seq)];
        this.#moreSubtrees.wake();
      }
      if (this.#subtrees.length > 0) this.#fresh.note(changes, session.reader.head.seq);
      this.#cursor.position = changes.at(-1)?.seq ?? this.#cursor.position;
      this.writer.recent.forgetBefore(this.#cursor.position);
      return changes.length;
    });
    const sentAt = Date.now();
    if (count < BULK_BATCH || sentAt - this.#saved.at > SAVE_BACKLOG_MS) await this.#save();
    return { count, sentAt };
  }

  async #save(): Promise<void> {
    const position = this.#subtrees[0] ? this.#subtrees[0].seq - 1 : this.#cursor.position;
    const heartbeat = this.#subtrees[0] ? this.#subtreeWriter.written + this.writer.written : this.#saved.heartbeat;
    await this.writer.flush();
    const isHeartbeatDue = heartbeat !== this.#saved.heartbeat && Date.now() - this.#saved.at > HEARTBEAT_MS;
    if (position === this.#saved.position && !isHeartbeatDue) return;
    await updateGeneration(this.context, this.writer.generation.id, (stored, { pinned }) => {
      // Under changed settings the generation is still written, but only its successor may count as caught up.
      if (stored.fault || (stored.analysisFingerprint === null && !pinned)) return undefined;
      return { position: Math.max(position, stored.position), heartbeat, refusal: undefined };
    });
    this.#saved = { position, heartbeat, at: Date.now() };
  }

  async #retryRejected(): Promise<void> {
    const rejected = await this.writer.rejections.list(100, this.#retried.last);
    this.#retried = { at: Date.now(), last: rejected[99] };
    if (rejected.length === 0) return;
    await this.writer.session((session) => session.sendAndRefresh(operationsAt(session, rejected)));
  }
}
