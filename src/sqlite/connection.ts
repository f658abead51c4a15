import { statSync } from 'node:fs';
import Database from 'libsql';
import { LRUCache } from 'lru-cache';

export type Parameter = string | number | null;

/** A larger write-ahead log is checkpointed, and cut back to this size when SQLite starts it anew. */
const WAL_BYTES = 16 * 1024 * 1024;

/** One connection, with its statements prepared once. */
export class Connection {
  readonly #database: Database.Database;
  readonly #statements = new LRUCache<string, Database.Statement>({ max: 200 });

  constructor(private readonly file: string) {
    this.#database = new Database(file, { timeout: 5000 });
    this.exec(`PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = ${WAL_BYTES}`);
  }

  exec(sql: string): void {
    this.#database.exec(sql);
  }

  run(sql: string, ...parameters: Parameter[]): void {
    this.#prepared(sql).run(parameters);
  }

  /** The column `value` of the first row. */
  value<T extends Parameter>(sql: string, ...parameters: Parameter[]): T | undefined {
    return (this.#prepared(sql).get(parameters) as { value: T | null } | undefined)?.value ?? undefined;
  }

  /** The column `json` of all rows, parsed. One string crosses from the driver much faster than many rows do. */
  list<T>(sql: string, ...parameters: Parameter[]): T[] {
    return JSON.parse(
      `[${this.value<string>(`SELECT group_concat(json) AS value FROM (${sql})`, ...parameters) ?? ''}]`,
    );
  }

  /** False when another connection holds the write lock. */
  tryBeginWrite(): boolean {
    try {
      this.exec('BEGIN IMMEDIATE');
      return true;
    } catch (error) {
      if (isBusy(error)) return false;
      throw error;
    }
  }

  /** Commits a write. Every writer must end its transactions this way, since automatic checkpoints are off. */
  commit(): void {
    this.exec('COMMIT');
    try {
      if (statSync(`${this.file}-wal`).size > WAL_BYTES) this.#checkpoint();
    } catch {
      // The commit is durable in the log, and the next one tries the checkpoint again.
    }
  }

  rollback(): void {
    if (this.#database.inTransaction) this.exec('ROLLBACK');
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  /**
   * Up to SQLite 3.51.2, a checkpoint that races another connection's write can lose commits ("the WAL-reset bug",
   * sqlite.org/wal.html). So this connection holds the write lock while a second one checkpoints.
   */
  #checkpoint(): void {
    if (!this.tryBeginWrite()) return;
    try {
      const other = new Database(this.file);
      try {
        other.exec('PRAGMA synchronous = FULL; PRAGMA wal_checkpoint(PASSIVE)');
      } finally {
        other.close();
      }
    } finally {
      this.rollback();
    }
  }

  #prepared(sql: string): Database.Statement {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}

export function isBusy(error: unknown): boolean {
  return String((error as { code?: string }).code).startsWith('SQLITE_BUSY');
}
