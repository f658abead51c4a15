import { setTimeout } from 'node:timers/promises';
import { type ClientSession, type Db, type MongoClient, MongoError, MongoServerSelectionError } from 'mongodb';
import { FoldexError } from '../../common/errors.ts';
import { type Log, silentLog } from '../../common/log.ts';
import { connect } from '../../mongo/connect.ts';
import { codeOf, guarded, isTransient, translated } from '../../mongo/failures.ts';
import type { Commit, Records, Snapshot, Store } from '../../tree/db/store.ts';
import { migrate } from '../migrate.ts';
import { missingStore } from '../missing-store.ts';
import { WriteLock } from '../write-lock.ts';
import { type Collections, collectionsOf, HEAD } from './collections.ts';
import { mongoFormat, mongoMigrations } from './migrations.ts';
import { MongoRecords } from './mongo-records.ts';
import { MongoSnapshot, type Send } from './mongo-snapshot.ts';
import { writeCommit } from './write-commit.ts';
import { WriterWatch } from './writer-watch.ts';

const WRITE_CONFLICT = 112;
/** TemporarilyUnavailable and TransactionTooLargeForCache. */
const CACHE_FULL = [365, 388];
const NO_SUCH_TRANSACTION = 251;
/** How often a write is tried again after a fault other than a taken lock. */
const RETRIES = 4;
/** Long enough for an election, after which the new primary knows whether a commit happened. */
const COMMIT_TIMEOUT_MS = 15_000;

export async function openMongoStore(url: string, create = true, log: Log = silentLog): Promise<Store> {
  const { client, db } = await connect(url);
  try {
    if (!create && (await mongoFormat(db).version()) === 0) {
      throw missingStore(`the database "${db.databaseName}"`, 'MONGO_URL');
    }
    await migrate(mongoFormat(db), mongoMigrations(db));
    return new MongoStore(client, db, log);
  } catch (error) {
    await client.close();
    throw translated(error);
  }
}

class MongoStore implements Store {
  readonly records: Records;
  readonly #db: Collections;
  /** All transactions of this process use one session, so others can end it by its id. */
  readonly #session: ClientSession;
  readonly #watch: WriterWatch;
  readonly #lock = new WriteLock();

  constructor(
    private readonly client: MongoClient,
    db: Db,
    log: Log,
  ) {
    this.#db = collectionsOf(db);
    this.#session = client.startSession();
    this.#watch = new WriterWatch(db, this.#session, log);
    this.records = new MongoRecords(this.#db.records);
  }

  async read<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const session = this.client.startSession({ snapshot: true });
    try {
      // The first read fixes the session's moment.
      const head = await guarded(this.#db.head.findOne({ _id: HEAD }, { session }));
      return await work(new MongoSnapshot(this.#db, session, head, (query) => guarded(query())));
    } finally {
      await session.endSession();
    }
  }

  write(work: (snapshot: Snapshot) => Promise<Commit | null>): Promise<void> {
    return this.#transaction(async (snapshot) => {
      const commit = await work(snapshot);
      return commit && (() => writeCommit(this.#db, this.#session, commit));
    });
  }

  async trimJournal(seq: number, before: string): Promise<void> {
    const { journal, head } = this.#db;
    for (;;) {
      const oldest = await guarded(journal.find({}, { sort: { _id: 1 }, limit: 200, projection: { at: 1 } }).toArray());
      const kept = oldest.findIndex(({ _id, at }) => _id > seq || at >= before);
      const last = (kept < 0 ? oldest : oldest.slice(0, kept)).at(-1)?._id;
      if (last === undefined) return;
      // `trimmedSeq` rises before the entries are deleted, so that no reader meets a gap.
      await this.#transaction(
        async () => () => head.updateOne({ _id: HEAD }, { $max: { trimmedSeq: last } }, { session: this.#session }),
      );
      await guarded(journal.deleteMany({ _id: { $lte: last } }));
    }
  }

  async close(): Promise<void> {
    await this.#lock.idle();
    await this.#watch.leave().catch(() => {});
    await this.client.close();
  }

  /** `prepare` reads, and returns the function that writes. */
  #transaction(prepare: (snapshot: Snapshot) => Promise<(() => Promise<unknown>) | null>): Promise<void> {
    let faults = 0;
    const attempt = async (waitedMs: number): Promise<boolean> => {
      let hadLock = false;
      try {
        await this.#watch.withHeartbeat(() =>
          this.#attempt((snapshot) => {
            hadLock = true;
            this.#watch.noteLockTaken();
            return prepare(snapshot);
          }),
        );
        return true;
      } catch (error) {
        if (codeOf(error) === WRITE_CONFLICT && !hadLock) {
          await this.#watch.noteBlocked(waitedMs).catch((fault) => {
            // The next attempt meets an outage too, and retries it.
            if (!isTransient(fault)) throw translated(fault);
          });
          return false;
        }
        // MongoDB also reports a transaction that outgrows its cache as a write conflict.
        const isCacheFull = [WRITE_CONFLICT, ...CACHE_FULL].includes(codeOf(error));
        if (!(isCacheFull || isTransient(error)) || error instanceof MongoServerSelectionError) throw translated(error);
        if (++faults > RETRIES) throw isCacheFull ? tooLargeForCache(error) : translated(error);
        await setTimeout(Math.random() * 50 * 2 ** faults);
        return false;
      }
    };
    return this.#lock.take(attempt);
  }

  async #attempt(prepare: (snapshot: Snapshot) => Promise<(() => Promise<unknown>) | null>): Promise<void> {
    const session = this.#session;
    // A transaction takes one operation at a time, and after one failure all the rest fail with it.
    let last: Promise<unknown> = Promise.resolve();
    const send: Send = (query) => {
      const result = last.then(query);
      last = result;
      return result;
    };
    session.startTransaction({ readConcern: { level: 'snapshot' } });
    try {
      const head = await this.#db.head.findOneAndUpdate({ _id: HEAD }, { $inc: { turn: 1 } }, { session });
      const write = await prepare(new MongoSnapshot(this.#db, session, head, send));
      await send(async () => write?.());
      // Also with nothing to write: only a commit proves that what was read, and is about to be answered, is durable.
      await this.#commit();
    } finally {
      await last.catch(() => {});
      last = Promise.reject(new FoldexError('store_unavailable', 'The transaction has ended.'));
      last.catch(() => {});
      if (session.inTransaction()) await session.abortTransaction();
    }
  }

  /** Commits, and repeats the commit while its outcome is unknown. That is safe: MongoDB applies a transaction once. */
  async #commit(): Promise<void> {
    for (const deadline = Date.now() + COMMIT_TIMEOUT_MS; ; ) {
      try {
        await this.#session.commitTransaction();
        return;
      } catch (error) {
        const isUnknown = error instanceof MongoError && error.hasErrorLabel('UnknownTransactionCommitResult');
        const isAborted = [NO_SUCH_TRANSACTION, WRITE_CONFLICT, ...CACHE_FULL].includes(codeOf(error)) && !isUnknown;
        if (isAborted) throw error;
        if (Date.now() > deadline || !(isUnknown || isTransient(error))) {
          const message =
            'MongoDB did not confirm the write, which may or may not have been applied. Check, or repeat it with its Idempotency-Key.';
          throw new FoldexError('store_unavailable', message, {}, { cause: error });
        }
        await setTimeout(100 + Math.random() * 200);
      }
    }
  }
}

function tooLargeForCache(cause: unknown): FoldexError {
  const message =
    "MongoDB gave up the write, most likely because it does not fit its cache. Nothing was written. Send it in smaller parts, or raise MongoDB's wiredTigerCacheSizeGB.";
  return new FoldexError('limit_exceeded', message, {}, { cause });
}
