import type { VariantKey } from '../../dimensions/space.ts';
import type { Connection, Parameter } from '../../sqlite/connection.ts';
import type { AssociationQuery, ChildQuery, Head, Snapshot } from '../../tree/db/store.ts';
import type { Association, Change, Folder } from '../../tree/model/model.ts';
import { CHUNK_CHANGES, pickChanges } from '../journal-chunks.ts';
import { requireKnownFormat } from '../migrate.ts';
import { associationKeyOf, childrenInRanges, cutIntoRanges, storedParent } from '../queries.ts';

const LIST = '(SELECT value FROM json_each(?))';
const HAS_VARIANT = `EXISTS (SELECT 1 FROM json_each(variant_keys) WHERE value IN ${LIST})`;
const json = JSON.stringify;

/** A condition with its parameters, or nothing. */
type Clause = readonly [sql: string, ...parameters: Parameter[]] | false | undefined;

/** Reads through a connection that has a transaction open. */
export class SqliteSnapshot implements Snapshot {
  readonly head: Head;

  constructor(private readonly db: Connection) {
    const [{ format, ...head }] = db.list<Head & { format: number }>(`
      SELECT json_object('storeId', store_id, 'seq', seq, 'trimmedSeq', trimmed_seq, 'commitId', commit_id,
        'settingsId', settings_id, 'format', user_version) AS json FROM head, pragma_user_version`) as [
      Head & { format: number },
    ];
    requireKnownFormat(format);
    this.head = head;
  }

  async folders(ids: readonly string[]): Promise<Folder[]> {
    return this.db.list(`SELECT json FROM folders WHERE id IN ${LIST}`, json(ids));
  }

  async withAncestors(ids: readonly string[]): Promise<Folder[]> {
    return this.db.list(
      `WITH RECURSIVE above(id) AS (SELECT value FROM json_each(?) UNION SELECT parent FROM folders JOIN above USING (id))
       SELECT json FROM folders WHERE id IN above`,
      json(ids),
    );
  }

  async find(keys: readonly string[]): Promise<Folder[]> {
    return this.db.list(
      `SELECT json FROM folders WHERE id IN (SELECT id FROM lookup_keys WHERE key IN ${LIST})`,
      json(keys),
    );
  }

  children(query: ChildQuery): Promise<Folder[]> {
    const { keys, descending } = query;
    return childrenInRanges(query, async (parents, position, limit) =>
      this.#select<Folder>('json FROM folders', descending ? 'parent DESC, position DESC' : 'parent, position', limit, [
        [`parent IN ${LIST}`, json(parents)],
        position !== undefined && [`position ${descending ? '<' : '>'} ?`, position],
        keys && [HAS_VARIANT, json(keys)],
      ]),
    );
  }

  async countChildren(parentId: string | null, keys?: readonly VariantKey[]): Promise<number> {
    const clauses: Clause[] = [['parent = ?', storedParent(parentId)], keys && [HAS_VARIANT, json(keys)]];
    return this.#select<number>('count(*) AS json FROM folders', '1', 1, clauses)[0] ?? 0;
  }

  async parentsAmong(ids: readonly string[], keys: readonly VariantKey[]): Promise<string[]> {
    return this.db.list(
      `SELECT json_quote(wanted.value) AS json FROM json_each(?) wanted
       WHERE EXISTS (SELECT 1 FROM folders WHERE folders.parent = wanted.value AND ${HAS_VARIANT})`,
      json(ids),
      json(keys),
    );
  }

  async scan(afterId: string, limit: number): Promise<Folder[]> {
    return this.#select('json FROM folders', 'id', limit, [['id > ?', afterId]]);
  }

  idRanges(size: number): Promise<{ after: string; count: number }[]> {
    return cutIntoRanges(
      size,
      async (after, offset) =>
        this.db.value<string>(
          'SELECT id AS value FROM folders WHERE id > ? ORDER BY id LIMIT 1 OFFSET ?',
          after,
          offset,
        ),
      async (after) => this.db.value<number>('SELECT count(*) AS value FROM folders WHERE id > ?', after) ?? 0,
    );
  }

  async associations({ folderIds, ref, after, limit = -1 }: AssociationQuery): Promise<Association[]> {
    // Where one column is fixed, a plain bound on the other lets SQLite start in the middle of its index.
    const isOneFolder = folderIds?.length === 1 && folderIds[0] === after?.folderId;
    const rows = this.#select<[string, string, string]>(
      'json_array(folder, ref, key) AS json FROM associations',
      'folder, ref, key',
      limit,
      [
        folderIds && [`folder IN ${LIST}`, json(folderIds)],
        ref !== undefined && ['ref = ?', ref],
        after &&
          (isOneFolder
            ? ['ref > ?', after.ref]
            : ['folder >= ? AND (folder > ? OR ref > ?)', after.folderId, after.folderId, after.ref]),
      ],
    );
    return rows.map(([folderId, ref, key]) => ({ folderId, ref, key: associationKeyOf(key) }));
  }

  async changes(afterSeq: number, limit: number, folderId?: string): Promise<Change[]> {
    const start = Math.max(afterSeq, this.head.trimmedSeq);
    const chunks = this.#select<Change[]>('json FROM journal', 'seq', Math.min(limit + 1, 200), [
      folderId
        ? ['seq IN (SELECT seq FROM history WHERE folder = ? AND seq > ? ORDER BY seq LIMIT 200)', folderId, start]
        : ['seq > ? AND seq <= ?', start, start + limit + CHUNK_CHANGES],
    ]);
    return pickChanges(chunks.flat(), afterSeq, limit, folderId);
  }

  async record(kind: string, id: string): Promise<unknown> {
    return readRecord(this.db, kind, id);
  }

  #select<T>(source: string, order: string, limit: number, clauses: Clause[]): T[] {
    const used = clauses.filter((clause) => !!clause);
    const sql = `SELECT ${source} WHERE ${used.map(([condition]) => condition).join(' AND ')} ORDER BY ${order} LIMIT ?`;
    return this.db.list(sql, ...used.flatMap(([, ...parameters]) => parameters), limit);
  }
}

export function readRecord<T>(db: Connection, kind: string, id: string): T | undefined {
  return db.list<T>('SELECT json FROM records WHERE kind = ? AND id = ?', kind, id)[0];
}
