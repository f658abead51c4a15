import type { AnyBulkWriteOperation, ClientSession, Collection, Document } from 'mongodb';
import type { Commit } from '../../tree/db/store.ts';
import type { Association } from '../../tree/model/model.ts';
import { toChunks } from '../journal-chunks.ts';
import { storedKey } from '../queries.ts';
import { type Collections, HEAD, recordId, toDocument } from './collections.ts';

/** One round trip for each collection and kind of write. */
export async function writeCommit(db: Collections, session: ClientSession, commit: Commit): Promise<void> {
  const write = async <T extends Document>(
    collection: Collection<T>,
    operations: AnyBulkWriteOperation<T>[],
  ): Promise<void> => {
    if (operations.length > 0) await collection.bulkWrite(operations, { session });
  };
  const stored = ({ folderId, ref, key }: Association): Association & { key: string } => ({
    folderId,
    ref,
    key: storedKey(key),
  });
  const { head } = commit;

  await write(db.folders, [
    ...commit.inserted.map((folder) => ({ insertOne: { document: toDocument(folder) } })),
    ...commit.replaced.map((folder) => ({
      replaceOne: { filter: { _id: folder.id }, replacement: toDocument(folder) },
    })),
    ...(commit.purged.length > 0 ? [{ deleteMany: { filter: { _id: { $in: [...commit.purged] } } } }] : []),
  ]);
  await write(db.associations, [
    ...commit.dissociated.map((association) => ({ deleteOne: { filter: stored(association) } })),
    ...commit.associated.map(({ folderId, ref, key, position = '', rank }) => ({
      insertOne: { document: { folderId, ref, key: storedKey(key), position, rank } },
    })),
  ]);
  await write(
    db.records,
    commit.records.map(({ kind, id, value }) => {
      const filter = { _id: recordId(kind, id) };
      if (value === undefined) return { deleteOne: { filter } };
      return {
        replaceOne: { filter, replacement: { revision: head.commitId, json: JSON.stringify(value) }, upsert: true },
      };
    }),
  );
  await write(
    db.journal,
    toChunks(commit.changes).map(({ seq, ...chunk }) => ({ insertOne: { document: { _id: seq, ...chunk } } })),
  );
  await db.head.updateOne({ _id: HEAD }, { $set: head }, { session });
}
