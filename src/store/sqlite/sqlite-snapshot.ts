import type { VariantKey } from '../../dimensions/space.ts';
import type { Connection, Parameter } from '../../sqlite/connection.ts';
import {
  type AssociationQuery,
  type ChildLabels,
  type ChildQuery,
  cut,
  type Head,
  READ_BYTES,
  type Slice,
  type Snapshot,
} from '../../tree/db/store.ts';
import { NODE_KINDS, type NodeKind } from '../../tree/model/kinds.ts';
import type { Association, Change, Folder } from '../../tree/model/model.ts';
import { CHUNK_CHANGES, pickChanges } from '../journal-chunks.ts';
import { requireKnownFormat } from '../migrate.ts';
import { childrenInRanges, cutIntoRanges, storedParent, toAssociation } from '../queries.ts';

const BY_KIND = ' INDEXED BY folders_by_kind';
const LIST = '(SELECT value FROM json_each(?))';
const HAS_VARIANT = `EXISTS (SELECT 1 FROM json_each(variant_keys) WHERE value IN ${LIST})`;
/** A small folder's JSON, or a large one's id and size. SQLite knows the size without reading the text. */
const SMALL_FOLDER = 'iif(octet_length(json) <= 4096, json, json_array(id, octet_length(json))) AS json FROM folders';
type FolderRow = Folder | [id: string, bytes: number];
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
    return this.#completed(this.db.list(`SELECT ${SMALL_FOLDER} WHERE id IN ${LIST}`, json(ids)));
  }

  async withAncestors(ids: readonly string[]): Promise<Folder[]> {
    const rows = this.db.list<FolderRow>(
      `WITH RECURSIVE above(id) AS (SELECT value FROM json_each(?) UNION SELECT parent FROM folders JOIN above USING (id))
       SELECT ${SMALL_FOLDER} WHERE id IN above`,
      json(ids),
    );
    return this.#completed(rows);
  }

  async find(keys: readonly string[]): Promise<Folder[]> {
    const sql = `SELECT ${SMALL_FOLDER} WHERE id IN (SELECT id FROM lookup_keys WHERE key IN ${LIST})`;
    return this.#completed(this.db.list(sql, json(keys)));
  }

  async idsWithKey(key: string, limit = -1): Promise<string[]> {
    return this.#select('json_quote(id) AS json FROM lookup_keys', 'id', limit, [['key = ?', key]]);
  }

  children(query: ChildQuery): Promise<Slice<Folder>> {
    const { keys, descending } = query;
    return childrenInRanges(query, async (parents, position, limit, kind) =>
      this.#completed(
        this.#select(
          SMALL_FOLDER + (kind ? BY_KIND : ''),
          descending ? 'parent DESC, position DESC' : 'parent, position',
          limit,
          [
            [`parent IN ${LIST}`, json(parents)],
            position !== undefined && [`position ${descending ? '<' : '>'} ?`, position],
            keys && [HAS_VARIANT, json(keys)],
            kind && ['kind = ?', kind],
          ],
        ),
        READ_BYTES,
      ),
    );
  }

  async childLabels(
    parentId: string | null,
    afterPosition: string,
    limit: number,
    kind?: NodeKind,
  ): Promise<ChildLabels[]> {
    const labels = `json_object('id', id, 'position', position, 'name', json->'name', 'variants',
      (SELECT json_group_array(json_object('key', value->'key', 'title', value->'title'))
       FROM json_each(folders.json, '$.variants'))) AS json FROM folders`;
    return this.#select(labels + (kind ? BY_KIND : ''), 'position', limit, [
      ['parent = ? AND position > ?', storedParent(parentId), afterPosition],
      kind && ['kind = ?', kind],
    ]);
  }

  async countChildren(
    parentId: string | null,
    keys?: readonly VariantKey[],
    kinds: readonly NodeKind[] = NODE_KINDS,
  ): Promise<number> {
    const clauses: Clause[] = [
      [`kind IN ${LIST} AND parent = ?`, json(kinds), storedParent(parentId)],
      keys && [HAS_VARIANT, json(keys)],
    ];
    return this.#select<number>(`count(*) AS json FROM folders${BY_KIND}`, '1', 1, clauses)[0] ?? 0;
  }

  async parentsAmong(
    ids: readonly string[],
    keys: readonly VariantKey[],
    kinds: readonly NodeKind[] = NODE_KINDS,
  ): Promise<string[]> {
    return this.db.list(
      `SELECT json_quote(wanted.value) AS json FROM json_each(?) wanted
       WHERE EXISTS (SELECT 1 FROM folders${BY_KIND}
         WHERE kind IN ${LIST} AND folders.parent = wanted.value AND ${HAS_VARIANT})`,
      json(ids),
      json(kinds),
      json(keys),
    );
  }

  async scan(afterId: string, limit: number, ids?: readonly string[]): Promise<Slice<Folder>> {
    const clauses: Clause[] = [['id > ?', afterId], ids && [`id IN ${LIST}`, json(ids)]];
    return this.#completed(this.#select(SMALL_FOLDER, 'id', limit, clauses), READ_BYTES);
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

  async associations(query: AssociationQuery): Promise<Association[]> {
    const { folderIds, ref, refs, isRanked, byPosition, limit = -1 } = query;
    const rows = this.#select<Parameters<typeof toAssociation>>(
      'json_array(folder, ref, key, position, rank) AS json FROM associations',
      byPosition ? 'folder, position, ref, key' : refs && !folderIds ? 'ref, folder, key' : 'folder, ref, key',
      limit,
      [
        folderIds && [`folder IN ${LIST}`, json(folderIds)],
        ref !== undefined && ['ref = ?', ref],
        refs && [`ref IN ${LIST}`, json(refs)],
        isRanked && ['rank IS NOT NULL'],
        pastAssociation(query),
      ],
    );
    return rows.map((row) => toAssociation(...row));
  }

  async changes(afterSeq: number, limit: number, folderId?: string): Promise<Change[]> {
    const start = Math.max(afterSeq, this.head.trimmedSeq);
    const clauses: Clause[] = [
      folderId
        ? ['seq IN (SELECT seq FROM history WHERE folder = ? AND seq > ? ORDER BY seq LIMIT 200)', folderId, start]
        : ['seq > ? AND seq <= ?', start, start + limit + CHUNK_CHANGES],
    ];
    const sizes = this.#select<number>(
      'octet_length(json) AS json FROM journal',
      'seq',
      Math.min(limit + 1, 200),
      clauses,
    );
    const chunks = this.#select<Change[]>('json FROM journal', 'seq', countWithinReadBytes(sizes), clauses);
    return pickChanges(chunks.flat(), afterSeq, limit, folderId);
  }

  async record(kind: string, id: string): Promise<unknown> {
    return readRecord(this.db, kind, id);
  }

  async records(kind: string, ids: readonly string[]): Promise<Map<string, unknown>> {
    const sql = `SELECT '[' || json_quote(id) || ',' || json || ']' AS json FROM records WHERE kind = ? AND id IN ${LIST}`;
    return new Map(this.db.list<[string, unknown]>(sql, kind, json(ids)));
  }

  /** Reads the large folders among the rows one by one, and stops after `maxBytes` of them. */
  #completed(rows: FolderRow[], maxBytes = Infinity): Slice<Folder> {
    const folders: Folder[] = [];
    let bytes = 0;
    for (const row of rows) {
      if (bytes >= maxBytes) return cut(folders, true);
      if (Array.isArray(row)) {
        bytes += row[1];
        folders.push(...this.db.list<Folder>('SELECT json FROM folders WHERE id = ?', row[0]));
      } else folders.push(row);
    }
    return folders;
  }

  #select<T>(source: string, order: string, limit: number, clauses: Clause[]): T[] {
    const used = clauses.filter((clause) => !!clause);
    const sql = `SELECT ${source} WHERE ${used.map(([condition]) => condition).join(' AND ')} ORDER BY ${order} LIMIT ?`;
    return this.db.list(sql, ...used.flatMap(([, ...parameters]) => parameters), limit);
  }
}

/** Where one column is fixed, a plain bound on the others lets SQLite start in the middle of its index. */
function pastAssociation({ folderIds, byPosition, after }: AssociationQuery): Clause {
  if (!after) return undefined;
  const { folderId, ref, position = '' } = after;
  if (byPosition) return ['(position, ref) > (?, ?)', position, ref];
  if (folderIds?.length === 1 && folderIds[0] === folderId) return ['ref > ?', ref];
  return ['folder >= ? AND (folder > ? OR ref > ?)', folderId, folderId, ref];
}

/** How many of the rows with these sizes one read takes. */
export function countWithinReadBytes(sizes: number[]): number {
  let bytes = 0;
  const last = sizes.findIndex((size) => {
    bytes += size;
    return bytes >= READ_BYTES;
  });
  return last < 0 ? sizes.length : last + 1;
}

export function readRecord<T>(db: Connection, kind: string, id: string): T | undefined {
  return db.list<T>('SELECT json FROM records WHERE kind = ? AND id = ?', kind, id)[0];
}
