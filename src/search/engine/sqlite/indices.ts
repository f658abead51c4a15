import { yieldToRequests } from '../../../common/yield-to-requests.ts';
import type { VariantKey } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import { storedFields } from '../../document/document.ts';
import { mappingOf } from '../../document/mapping.ts';
import { all, is } from '../condition.ts';
import {
  type AliasKind,
  type Checkpoint,
  type Failure,
  type Generation,
  type IndexedPoint,
  type IndexOperation,
  type Indices,
  publicAlias,
  type StoredDocument,
} from '../indices.ts';
import { count } from './find.ts';
import type { GenerationFiles } from './generation-files.ts';
import type { IndexFile } from './index-file.ts';
import { writeEntries } from './write-entries.ts';

/** A transaction blocks the process, so it ends after about this much text. */
const TRANSACTION_LENGTH = 500_000;
/** These are an editor's writes, for which a search may be waiting. */
const FEW_ENTRIES = 50;
const IDS_AT_ONCE = 5000;

/** Every write is searchable at once, and there are no aliases, so several steps have nothing to do. */
export class SqliteIndices implements Indices {
  constructor(
    private readonly files: GenerationFiles,
    private readonly prefix: string,
  ) {}

  create(generation: Generation, schema: Schema): Promise<void> {
    const { textFields } = mappingOf(schema);
    const createAll = (file: IndexFile): void => {
      for (const { key } of generation.points) file.createTables(key, textFields);
    };
    return this.files.write(generation, createAll, { create: true });
  }

  activate(generation: Generation): Promise<void> {
    return this.refresh(generation);
  }

  list(): Promise<string[]> {
    return this.files.list();
  }

  drop(generationId: string): Promise<void> {
    return this.files.drop(generationId);
  }

  async publish(): Promise<void> {}

  aliasOf(point: IndexedPoint, kind?: AliasKind): string {
    return publicAlias(this.prefix, point, kind);
  }

  async write(generation: Generation, mark: Checkpoint, entries: readonly IndexOperation[]): Promise<Failure[]> {
    let next = 0;
    do {
      if (next > 0 || entries.length > FEW_ENTRIES) await yieldToRequests();
      const batch: (IndexOperation & { json: string | null })[] = [];
      for (let length = 0; next < entries.length && length < TRANSACTION_LENGTH; next++) {
        const entry = entries[next] as IndexOperation;
        const json = entry.document && JSON.stringify(storedFields(entry.document));
        batch.push({ ...entry, json });
        length += (json?.length ?? 500) + Object.values(entry.document?.search.words ?? {}).join('').length;
      }
      await this.files.write(generation, (file) => {
        requireAll(file, generation);
        writeEntries(file, mark.seq, batch);
        if ((markOf(file)?.seq ?? -1) > mark.seq) return;
        file.connection.run('REPLACE INTO mark (rowid, seq, stamp) VALUES (1, ?, ?)', mark.seq, mark.checksum);
      });
    } while (next < entries.length);
    return [];
  }

  async refresh(generation: Generation): Promise<void> {
    await this.checkpoint(generation);
  }

  checkpoint(generation: Generation): Promise<Checkpoint | null> {
    return this.files.read(generation, (file) => {
      requireAll(file, generation);
      return markOf(file);
    });
  }

  get(generation: Generation, point: VariantKey, ids: readonly string[]): Promise<StoredDocument[]> {
    return this.files.read(generation, (file) =>
      file.connection.list<StoredDocument>(
        `SELECT json_object('point', ?, 'id', id, 'version', version, 'document', json(document)) AS json
         FROM ${file.tables(point).entries} WHERE id IN (SELECT value FROM json_each(?))`,
        point,
        JSON.stringify(ids),
      ),
    );
  }

  async *ids(generation: Generation, point: VariantKey): AsyncIterable<string[]> {
    for (let after = 0; ; await yieldToRequests()) {
      const rows = await this.files.read(generation, (file) =>
        file.connection.list<[number, string]>(
          `SELECT json_array(number, id) AS json FROM ${file.tables(point).rows}
           WHERE number > ? ORDER BY number LIMIT ${IDS_AT_ONCE}`,
          after,
        ),
      );
      if (rows.length === 0) return;
      after = Math.max(...rows.map(([number]) => number));
      yield rows.map(([, id]) => id);
    }
  }

  count(generation: Generation, point: VariantKey, kind?: AliasKind): Promise<number> {
    return this.files.read(generation, (file) => {
      const scope = is('kind', kind === 'items' ? ['file', 'record'] : ['folder']);
      if (kind) return count(file, { generation, point, scope, conditions: [all([])] })[0] ?? 0;
      // FTS5 keeps one tiny row for each document there, which is far less to read than the documents' own rows.
      const sql = `SELECT count(*) AS value FROM ${file.tables(point).terms}_docsize`;
      return file.connection.value<number>(sql) ?? 0;
    });
  }
}

function requireAll(file: IndexFile, generation: Generation): void {
  for (const { key } of generation.points) file.tables(key);
}

function markOf({ connection }: IndexFile): Checkpoint | null {
  return connection.list<Checkpoint>("SELECT json_object('seq', seq, 'checksum', stamp) AS json FROM mark")[0] ?? null;
}
