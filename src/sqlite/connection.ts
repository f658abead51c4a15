import Database from 'libsql';
import { LRUCache } from 'lru-cache';

export type Parameter = string | number | null;

/** One connection, with its statements prepared once. */
export class Connection {
  readonly #database: Database.Database;
  readonly #statements = new LRUCache<string, Database.Statement>({ max: 200 });

  constructor(file: string) {
    this.#database = new Database(file, { timeout: 5000 });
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

  rollback(): void {
    if (this.#database.inTransaction) this.exec('ROLLBACK');
  }

  close(): void {
    this.#statements.clear();
    this.#database.close();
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
