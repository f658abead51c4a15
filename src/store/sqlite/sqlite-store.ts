import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FoldexError } from '../../common/errors.ts';
import { yieldToRequests } from '../../common/yield-to-requests.ts';
import { Connection, isBusy } from '../../sqlite/connection.ts';
import { type Commit, cut, type RecordRange, type Records, type Snapshot, type Store } from '../../tree/db/store.ts';
import { type Format, migrate } from '../migrate.ts';
import { missingStore } from '../missing-store.ts';
import { WriteLock } from '../write-lock.ts';
import { sqliteMigrations } from './migrations.ts';
import { countWithinReadBytes, readRecord, SqliteSnapshot } from './sqlite-snapshot.ts';
import { writeCommit, writeRecord } from './write-commit.ts';

const TRIM_CHUNKS = 20;

export async function openSqliteStore(dataDir: string, create = true): Promise<Store> {
  const file = join(dataDir, 'store.db');
  if (!create && !existsSync(file)) throw missingStore(resolve(dataDir), 'FOLDEX_DATA_DIR');
  try {
    mkdirSync(dataDir, { recursive: true });
    const store = new SqliteStore(file);
    await store.prepare();
    return store;
  } catch (cause) {
    if (cause instanceof FoldexError) throw cause;
    const message = `${file} cannot be opened (${(cause as Error).message}). Check FOLDEX_DATA_DIR.`;
    throw new FoldexError('store_unusable', message, {}, { cause });
  }
}

/** One connection writes. Each open snapshot borrows another, so readers never wait and never see half a commit. */
export class SqliteStore implements Store {
  readonly #writer: Connection;
  readonly #plainReader: Connection;
  readonly #idleReaders: Connection[] = [];
  readonly #lock = new WriteLock();
  #isClosed = false;

  constructor(private readonly file: string) {
    this.#writer = new Connection(file);
    this.#plainReader = new Connection(file);
  }

  readonly records: Records = {
    get: async <T>(kind: string, id: string) => readRecord<T>(this.#open(this.#plainReader), kind, id),
    list: async <T>(kind: string, range: RecordRange = {}) => {
      const { after = '', before = '\u{10FFFF}', containing = '', descending, limit = -1, isBounded } = range;
      const select = <Row>(column: string, count: number): Row[] =>
        this.#open(this.#plainReader).list(
          `SELECT ${column} AS json FROM records WHERE kind = ?1 AND id > ?2 AND id < ?3
           AND (?4 = '' OR instr(records.json, ?4)) ORDER BY id ${descending ? 'DESC' : ''} LIMIT ?5`,
          ...[kind, after, before, containing, count],
        );
      const sizes = isBounded ? select<number>('octet_length(json)', limit) : [];
      const count = countWithinReadBytes(sizes);
      const isCut = count < sizes.length;
      return cut(
        select<{ id: string; value: T }>(
          `'{"id":' || json_quote(id) || ',"value":' || json || '}'`,
          isCut ? count : limit,
        ),
        isCut,
      );
    },
    update: <T>(kind: string, id: string, change: (value: T | undefined) => T | undefined) =>
      this.#transaction(async (db) => {
        const before = readRecord<T>(db, kind, id);
        const after = change(before);
        if (after !== before) writeRecord(db, kind, id, after);
        return after;
      }),
  };

  readonly format: Format = {
    version: async () => this.#plainReader.value<number>('SELECT user_version AS value FROM pragma_user_version') ?? 0,
    setVersion: async (version) => this.#writer.exec(`PRAGMA user_version = ${version}`),
    exclusively: (work) => this.#transaction(work),
  };

  async prepare(): Promise<void> {
    // Switching to WAL does not wait for a lock by itself.
    await this.#lock.take(async () => {
      try {
        this.#writer.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -32000');
        return true;
      } catch (error) {
        if (isBusy(error)) return false;
        throw error;
      }
    });
    // The driver waits synchronously, which would stall the event loop. `WriteLock` waits instead.
    this.#writer.exec('PRAGMA busy_timeout = 0');
    await migrate(this.format, sqliteMigrations(this.#writer));
  }

  async read<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const db = this.#open(this.#idleReaders).pop() ?? new Connection(this.file);
    db.exec('BEGIN');
    try {
      return await work(new SqliteSnapshot(db));
    } finally {
      db.rollback();
      if (this.#isClosed) db.close();
      else this.#idleReaders.push(db);
    }
  }

  write(work: (snapshot: Snapshot) => Promise<Commit | null>): Promise<void> {
    return this.#transaction(async (db) => {
      const commit = await work(new SqliteSnapshot(db));
      if (commit) writeCommit(db, commit);
    });
  }

  async trimJournal(seq: number, before: string): Promise<void> {
    const trimSome = async (db: Connection): Promise<boolean> => {
      const oldest = db.list<[number, string]>(
        'SELECT json_array(seq, at) AS json FROM journal ORDER BY seq LIMIT ?',
        TRIM_CHUNKS,
      );
      const kept = oldest.findIndex(([position, at]) => position > seq || at >= before);
      const last = (kept < 0 ? oldest : oldest.slice(0, kept)).at(-1)?.[0];
      if (last === undefined) return false;
      db.run(
        `DELETE FROM history WHERE (folder, seq) IN
         (SELECT value->>'folderId', seq FROM journal, json_each(journal.json) WHERE seq <= ?)`,
        last,
      );
      db.run('DELETE FROM journal WHERE seq <= ?', last);
      db.run('UPDATE head SET trimmed_seq = ?', last);
      return true;
    };
    while (await this.#transaction(trimSome)) await yieldToRequests();
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.#lock.idle();
    for (const db of [this.#plainReader, ...this.#idleReaders.splice(0), this.#writer]) db.close();
  }

  async #transaction<T>(work: (db: Connection) => Promise<T>): Promise<T> {
    const db = this.#open(this.#writer);
    let result!: T;
    await this.#lock.take(async () => {
      if (!db.tryBeginWrite()) return false;
      try {
        result = await work(db);
        db.commit();
        return true;
      } finally {
        db.rollback();
      }
    });
    return result;
  }

  #open<T>(connection: T): T {
    if (this.#isClosed) throw new FoldexError('store_unavailable', 'The store has been closed.');
    return connection;
  }
}
