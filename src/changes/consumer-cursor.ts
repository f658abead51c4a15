import { Wakeup } from '../common/wakeup.ts';
import type { Reader } from '../tree/db/reader.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Change } from '../tree/model/model.ts';

/** Other processes' commits are polled for: often after a change, and less often while the tree stays quiet. */
const POLL_MS = { least: 10, most: 200 };

/** A snapshot's journal, or a cache of it. */
export interface Journal {
  changes(afterSeq: number, limit: number): Promise<Change[]>;
}

/** The journal has been trimmed past a consumer's position, so some changes can no longer be read. */
export class JournalTrimmed extends Error {
  override readonly name = 'JournalTrimmed';
}

export function requireJournal({ head }: Reader, position: number, consumer: string): void {
  if (position >= head.trimmedSeq) return;
  throw new JournalTrimmed(`The journal no longer reaches back to the position of ${consumer}.`);
}

/** Reads the journal in order from a position, and waits for more. It stores nothing. */
export class JournalCursor {
  /** Wake it to have `follow` take its next step at once. */
  readonly news = new Wakeup();
  #headSeq = 0;

  /** `consumer` names the reader in errors. */
  constructor(
    private readonly tree: Tree,
    private readonly consumer: string,
    public position: number,
  ) {}

  /** Whether the last snapshot that was read has changes past `position`. */
  get isBehind(): boolean {
    return this.position < this.#headSeq;
  }

  /** The next changes. They are read again until `position` is moved past them. */
  async read(reader: Reader, limit: number, journal: Journal = reader.snapshot): Promise<Change[]> {
    this.#headSeq = reader.head.seq;
    if (reader.head.seq === this.position) return [];
    requireJournal(reader, this.position, this.consumer);
    return journal.changes(this.position, limit);
  }

  /** Calls `step` whenever there may be changes to read, until `signal` is aborted. A step may name the next poll. */
  async follow(signal: AbortSignal, step: () => Promise<{ pollMs: number } | undefined>): Promise<void> {
    const stopListening = this.tree.onCommit(() => this.news.wake());
    try {
      for (let activeAt = Date.now(); !signal.aborted; ) {
        const [seen, from] = [this.news.count, this.position];
        const wanted = await step();
        if (this.position !== from) activeAt = Date.now();
        if (this.isBehind) continue;
        const pollMs = wanted?.pollMs ?? (Date.now() - activeAt) / 10;
        await this.news.sleep(seen, Math.min(Math.max(pollMs, POLL_MS.least), POLL_MS.most), signal);
      }
    } finally {
      stopListening();
    }
  }
}
