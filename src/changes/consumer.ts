import { isValid, type Lease, type LeaseStore, withLease } from '../common/lease.ts';
import type { Log } from '../common/log.ts';
import { repeat } from '../common/repeat.ts';
import type { Records } from '../tree/db/store.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Change } from '../tree/model/model.ts';
import { JournalCursor } from './consumer-cursor.ts';

const LEASE = 'lease';
const POSITION = 'consumer-position';
const TERM_MS = 4000;

export interface ConsumerOptions {
  readonly tree: Tree;
  readonly log: Log;
  /** The id of its stored lease and position, such as `indexer`. */
  readonly name: string;
  /** Begins the lines that it logs, such as "Indexing". */
  readonly activity: string;
}

/** Gets each change at least once and in order. If it throws, it gets the same changes again after a backoff. */
export type ChangeHandler = (changes: readonly Change[], signal: AbortSignal) => Promise<void>;

/**
 * A reader of the journal that runs in one process at a time. Most consumers `subscribe` and `consume`. One that
 * stores its position along with other state, as the indexer does, takes `lead` and a `JournalCursor` instead.
 */
export class Consumer {
  readonly #records: Records;

  constructor(private readonly options: ConsumerOptions) {
    this.#records = options.tree.store.records;
  }

  /** Stores a position, by default the journal's end, unless there is one. Retention keeps all that follows it. */
  async subscribe(after?: number): Promise<void> {
    const start = after ?? (await this.options.tree.read(({ head }) => head.seq));
    await this.#records.update<number>(POSITION, this.options.name, (stored) => stored ?? start);
  }

  async unsubscribe(): Promise<void> {
    await this.#records.update(POSITION, this.options.name, () => undefined);
  }

  /** Every change up to this position has been handled. `undefined` while it is not subscribed. */
  position(): Promise<number | undefined> {
    return this.#records.get<number>(POSITION, this.options.name);
  }

  /** Whether some process holds the lease. */
  async isRunning(): Promise<boolean> {
    return isValid(await this.#records.get<Lease>(LEASE, this.options.name));
  }

  /** Hands the changes after the stored position to `handle`, `limit` at a time, until `signal` is aborted. */
  consume(signal: AbortSignal, handle: ChangeHandler, limit = 100): Promise<void> {
    const { log, activity } = this.options;
    // The lease is kept through the handler's failures, or other processes would retry during the backoff.
    return this.lead(signal, (held) => repeat(log, activity, held, () => this.#deliver(held, handle, limit)));
  }

  /** Runs `work` whenever this process holds the lease, and again after a failure, until `signal` is aborted. */
  lead(signal: AbortSignal, work: (held: AbortSignal, token: string) => Promise<void>): Promise<void> {
    const { log, name, activity } = this.options;
    return repeat(log, activity, signal, () =>
      withLease(this.#leaseStore(), signal, async (held, token) => {
        await work(held, token);
        if (held.aborted && !signal.aborted) log.warn({}, `Another process has taken over the ${name}'s lease`);
      }),
    );
  }

  async #deliver(signal: AbortSignal, handle: ChangeHandler, limit: number): Promise<void> {
    const { tree, name } = this.options;
    const cursor = new JournalCursor(tree, name, 0);
    await cursor.follow(signal, async () => {
      // The position is read from the snapshot each time, so it follows a new subscription and a restored backup.
      const changes = await tree.read(async (reader) => {
        cursor.position = (await reader.record<number>(POSITION, name)) ?? reader.head.seq;
        return cursor.read(reader, limit);
      });
      const [from, to] = [cursor.position, changes.at(-1)?.seq];
      if (to === undefined) return;
      await handle(changes, signal);
      // A handler that was interrupted may have returned early.
      signal.throwIfAborted();
      await this.#records.update<number>(POSITION, name, (stored) => (stored === from ? to : stored));
      cursor.position = to;
    });
  }

  #leaseStore(): LeaseStore {
    const update = (change: (stored: Lease | undefined) => Lease | undefined): Promise<Lease | undefined> =>
      this.#records.update(LEASE, this.options.name, change);
    return {
      termMs: TERM_MS,
      take: async (lease) => {
        const holder = await update((stored) => (isValid(stored) && stored?.token !== lease.token ? stored : lease));
        return holder?.token === lease.token;
      },
      release: (token) => update((stored) => (stored?.token === token ? undefined : stored)),
    };
  }
}

/** The journal may be trimmed up to this position without harm to any subscribed consumer. */
export async function consumedSeq(tree: Tree): Promise<number> {
  const end = await tree.read(({ head }) => head.seq);
  return (await tree.store.records.list<number>(POSITION)).reduce((seq, { value }) => Math.min(seq, value), end);
}
