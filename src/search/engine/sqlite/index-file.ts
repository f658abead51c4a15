import type { VariantKey } from '../../../dimensions/space.ts';
import type { Connection } from '../../../sqlite/connection.ts';
import type { TextField } from '../../document/document.ts';
import { type Generation, IndexMissing } from '../indices.ts';
import { createBodiesSql } from './bodies.ts';
import { COLUMNS } from './row.ts';

/** The names of one point's tables. */
export interface Tables {
  /** What was written, with its version; a tombstone has no document. */
  readonly entries: string;
  /** A narrow row for each document, on which conditions are decided. */
  readonly rows: string;
  /** The FTS5 index that finds the candidates among the rows. */
  readonly terms: string;
  /** The FTS5 index of the body fields, which no row holds. */
  readonly bodies: string;
  readonly textFields: readonly TextField[];
}

/** The indices of one generation. */
export class IndexFile {
  readonly #tables = new Map<VariantKey, Tables>();

  constructor(
    readonly connection: Connection,
    private readonly generation: Generation,
  ) {
    try {
      connection.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
      connection.exec('PRAGMA cache_size = -32000');
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  transaction<T>(kind: 'DEFERRED' | 'IMMEDIATE', work: (file: IndexFile) => T): T {
    this.connection.exec(`BEGIN ${kind}`);
    try {
      const result = work(this);
      if (kind === 'IMMEDIATE') this.connection.commit();
      else this.connection.exec('COMMIT');
      return result;
    } finally {
      this.connection.rollback();
    }
  }

  /** Does nothing for a point that has its tables. */
  createTables(point: VariantKey, textFields: readonly TextField[]): void {
    const { connection } = this;
    connection.exec(`
      CREATE TABLE IF NOT EXISTS points (number INTEGER PRIMARY KEY, key TEXT UNIQUE NOT NULL, textFields TEXT NOT NULL);
      CREATE TABLE IF NOT EXISTS words (number INTEGER PRIMARY KEY, chunk TEXT NOT NULL);
      CREATE TABLE IF NOT EXISTS mark (seq INTEGER NOT NULL, stamp TEXT NOT NULL)`);
    connection.run('INSERT OR IGNORE INTO points (key, textFields) VALUES (?, ?)', point, JSON.stringify(textFields));
    const tables = this.#lookUp(point);
    const columns = [...COLUMNS, ...tables.textFields].map((name) => `"${name}"`);
    connection.exec(`
      CREATE TABLE IF NOT EXISTS ${tables.entries} (id TEXT UNIQUE NOT NULL, version INTEGER NOT NULL, document TEXT,
        number INTEGER PRIMARY KEY);
      CREATE TABLE IF NOT EXISTS ${tables.rows} (number INTEGER PRIMARY KEY, ${columns});
      CREATE VIRTUAL TABLE IF NOT EXISTS ${tables.terms}
        USING fts5(text, content = '', contentless_delete = 1, detail = none, tokenize = ascii);
      ${createBodiesSql(tables.bodies)}`);
  }

  tables(point: VariantKey): Tables {
    const tables = this.#tables.get(point) ?? this.#lookUp(point);
    this.#tables.set(point, tables);
    return tables;
  }

  /** The table of the vocabulary's chunks. */
  get wordLog(): string {
    this.tables(this.generation.points[0]?.key ?? '');
    return 'words';
  }

  close(): void {
    this.connection.close();
  }

  #lookUp(point: VariantKey): Tables {
    // A file of the first document format has no word log. It counts as missing, and so is built again.
    const [found] = this.connection.value("SELECT 1 AS value FROM sqlite_schema WHERE name = 'words'")
      ? this.connection.list<[number, TextField[]]>(
          'SELECT json_array(number, json(textFields)) AS json FROM points WHERE key = ?',
          point,
        )
      : [];
    if (!found) throw new IndexMissing(this.generation);
    const [number, textFields] = found;
    return {
      entries: `entries${number}`,
      rows: `rows${number}`,
      terms: `terms${number}`,
      bodies: `bodies${number}`,
      textFields,
    };
  }
}
