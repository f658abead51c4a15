import type { ClientSession, Db, UUID } from 'mongodb';
import type { Collections } from './collections.ts';

const HEARTBEAT_MS = 500;
const STALE_MS = 2000;

/**
 * MongoDB keeps the transaction of a dead or frozen client open for a minute, and the write lock with it.
 * So a process sends heartbeats while it writes, and a blocked one ends the sessions that send none.
 * Ending a live process's session by mistake is harmless: its transaction aborts whole, and runs again.
 */
export class WriterWatch {
  readonly #id: UUID;
  #lastHeartbeat = 0;
  #lastSweep = 0;

  constructor(
    private readonly db: Db,
    private readonly writers: Collections['writers'],
    session: ClientSession,
  ) {
    this.#id = session.id?.id as UUID;
  }

  async withHeartbeat<T>(work: () => Promise<T>): Promise<T> {
    if (Date.now() - this.#lastHeartbeat > HEARTBEAT_MS) await this.#heartbeat();
    const timer = setInterval(() => this.#heartbeat().catch(() => {}), HEARTBEAT_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }

  async endStaleWriters(waitedMs: number): Promise<void> {
    if (waitedMs < STALE_MS || Date.now() - this.#lastSweep < HEARTBEAT_MS) return;
    this.#lastSweep = Date.now();
    const isStale = { $expr: { $lt: ['$seenAt', { $subtract: ['$$NOW', STALE_MS] }] } };
    const ids = (await this.writers.find(isStale).toArray()).map(({ _id }) => _id);
    // An empty list would end every session of this user.
    if (ids.length === 0) return;
    await this.db.admin().command({ killSessions: ids.map((id) => ({ id })) });
    // A process that froze just before its transaction may still open it, so its entry stays for a good while.
    await this.writers.deleteMany(
      { $expr: { $lt: ['$seenAt', { $subtract: ['$$NOW', 3_600_000] }] } },
      { writeConcern: { w: 1 } },
    );
  }

  async leave(): Promise<void> {
    if (this.#lastHeartbeat > 0) await this.writers.deleteOne({ _id: this.#id }, { writeConcern: { w: 1 } });
  }

  async #heartbeat(): Promise<void> {
    await this.writers.updateOne(
      { _id: this.#id },
      { $currentDate: { seenAt: true } },
      { upsert: true, writeConcern: { w: 1 } },
    );
    this.#lastHeartbeat = Date.now();
  }
}
