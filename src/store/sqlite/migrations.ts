import { newId } from '../../common/ids.ts';
import type { Connection } from '../../sqlite/connection.ts';
import { lookupKeys, mentionedIds, outdatedKeys } from '../../tree/model/lookup-keys.ts';
import type { Migration } from '../migrate.ts';
import { SqliteSnapshot } from './sqlite-snapshot.ts';

/** Each runs in one transaction with the change of `user_version`. */
export function sqliteMigrations(db: Connection): Migration[] {
  return [
    async () => {
      db.exec(`
        CREATE TABLE head (store_id TEXT NOT NULL, seq INTEGER NOT NULL, trimmed_seq INTEGER NOT NULL,
          commit_id TEXT NOT NULL, settings_id TEXT NOT NULL);
        CREATE TABLE folders (id TEXT PRIMARY KEY, parent TEXT NOT NULL, position TEXT NOT NULL,
          variant_keys TEXT NOT NULL, json TEXT NOT NULL);
        CREATE INDEX folders_by_place ON folders (parent, position);
        CREATE TABLE lookup_keys (key TEXT, id TEXT, PRIMARY KEY (key, id)) WITHOUT ROWID;
        CREATE TABLE associations (folder TEXT, ref TEXT, key TEXT, PRIMARY KEY (folder, ref, key)) WITHOUT ROWID;
        CREATE INDEX associations_by_ref ON associations (ref, folder, key);
        CREATE TABLE journal (seq INTEGER PRIMARY KEY, at TEXT NOT NULL, json TEXT NOT NULL);
        CREATE TABLE history (folder TEXT, seq INTEGER, PRIMARY KEY (folder, seq)) WITHOUT ROWID;
        CREATE TABLE records (kind TEXT NOT NULL, id TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, id));
      `);
      const id = newId();
      db.run('INSERT INTO head VALUES (?, 0, 0, ?, ?)', id, id, '');
    },
    // Format 2 looks titles up by other keys, and has kinds. Its number also keeps out older programs, which would
    // drop aliases and files.
    async () => {
      if (!db.value("SELECT count(*) AS value FROM pragma_table_info('folders') WHERE name = 'kind'"))
        db.exec("ALTER TABLE folders ADD COLUMN kind TEXT NOT NULL DEFAULT 'folder'");
      db.exec('CREATE INDEX IF NOT EXISTS folders_by_kind ON folders (kind, parent, position)');
      addAssociationOrder(db);
      const snapshot = new SqliteSnapshot(db);
      for (
        let page = await snapshot.scan('', 2000);
        page.length > 0;
        page = await snapshot.scan(page.at(-1)?.id ?? '', 2000)
      ) {
        for (const folder of page) {
          const outdated = outdatedKeys(folder);
          if (outdated.length === 0 && mentionedIds(folder).length === 0) continue;
          for (const key of outdated) db.run('DELETE FROM lookup_keys WHERE key = ? AND id = ?', key, folder.id);
          for (const key of lookupKeys(folder))
            db.run('INSERT OR IGNORE INTO lookup_keys VALUES (?, ?)', key, folder.id);
        }
      }
    },
  ];
}

/** Gives each folder's associations the order of their refs: `g`, and the ref's number in seven digits. */
function addAssociationOrder(db: Connection): void {
  if (db.value("SELECT count(*) AS value FROM pragma_table_info('associations') WHERE name = 'position'")) return;
  db.exec(`
    ALTER TABLE associations ADD COLUMN position TEXT NOT NULL DEFAULT '';
    ALTER TABLE associations ADD COLUMN rank INTEGER;
    UPDATE associations SET position = printf('g%07d', numbered.number)
      FROM (SELECT folder, ref, key, dense_rank() OVER (PARTITION BY folder ORDER BY ref) AS number FROM associations) numbered
      WHERE (associations.folder, associations.ref, associations.key) = (numbered.folder, numbered.ref, numbered.key);
    CREATE INDEX associations_by_position ON associations (folder, position, ref, key);
  `);
}
