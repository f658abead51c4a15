import type { Connection } from '../../sqlite/connection.ts';
import type { Commit } from '../../tree/db/store.ts';
import { kindOf } from '../../tree/model/kinds.ts';
import { lookupKeys } from '../../tree/model/lookup-keys.ts';
import type { Association, Folder } from '../../tree/model/model.ts';
import { toChunks } from '../journal-chunks.ts';
import { storedKey, storedParent } from '../queries.ts';

const json = JSON.stringify;

/** Each table gets one statement with all its rows as a JSON list, since calls into the driver are the larger cost. */
export function writeCommit(db: Connection, commit: Commit): void {
  const { head, inserted, replaced, purged } = commit;
  const forAll = (rows: unknown[], sql: string): void => {
    if (rows.length > 0) db.run(sql, json(rows));
  };
  const keyRows = (folders: readonly Folder[]): string[][] =>
    folders.flatMap((folder) => lookupKeys(folder).map((key) => [key, folder.id]));
  const associationRow = ({ folderId, ref, key }: Association): string[] => [folderId, ref, storedKey(key)];

  const goneIds = [...replaced.map(({ id }) => id), ...purged];
  const gone =
    goneIds.length > 0
      ? db.list<Folder>('SELECT json FROM folders WHERE id IN (SELECT value FROM json_each(?))', json(goneIds))
      : [];
  const written = [...inserted, ...replaced];
  forAll(keyRows(gone), 'DELETE FROM lookup_keys WHERE (key, id) IN (SELECT value->>0, value->>1 FROM json_each(?))');
  forAll(goneIds, 'DELETE FROM folders WHERE id IN (SELECT value FROM json_each(?))');
  forAll(
    written.map((folder) => [
      folder.id,
      storedParent(folder.parentId),
      folder.position,
      folder.variants.map(({ key }) => key),
      folder,
      kindOf(folder),
    ]),
    'INSERT INTO folders SELECT value->>0, value->>1, value->>2, value->3, value->4, value->>5 FROM json_each(?)',
  );
  forAll(keyRows(written), 'INSERT INTO lookup_keys SELECT value->>0, value->>1 FROM json_each(?)');
  forAll(
    commit.dissociated.map(associationRow),
    'DELETE FROM associations WHERE (folder, ref, key) IN (SELECT value->>0, value->>1, value->>2 FROM json_each(?))',
  );
  forAll(
    commit.associated.map((link) => [...associationRow(link), link.position ?? '', link.rank]),
    'INSERT INTO associations SELECT value->>0, value->>1, value->>2, value->>3, value->>4 FROM json_each(?)',
  );
  for (const { kind, id, value } of commit.records) writeRecord(db, kind, id, value);
  for (const { seq, at, changes, folderIds } of toChunks(commit.changes)) {
    db.run('INSERT INTO journal VALUES (?, ?, ?)', seq, at, changes);
    db.run('INSERT INTO history SELECT value, ? FROM json_each(?)', seq, json(folderIds));
  }
  db.run('UPDATE head SET seq = ?, commit_id = ?, settings_id = ?', head.seq, head.commitId, head.settingsId);
}

export function writeRecord(db: Connection, kind: string, id: string, value: unknown): void {
  if (value === undefined) db.run('DELETE FROM records WHERE kind = ? AND id = ?', kind, id);
  else db.run('INSERT OR REPLACE INTO records VALUES (?, ?, ?)', kind, id, json(value));
}
