import type { AnyBulkWriteOperation, Db } from 'mongodb';
import { newId } from '../../common/ids.ts';
import { type LeaseStore, withLease } from '../../common/lease.ts';
import { codeOf } from '../../mongo/failures.ts';
import { mentionedIds, outdatedKeys } from '../../tree/model/lookup-keys.ts';
import { approximateBytes } from '../../tree/model/sizes.ts';
import type { Format, Migration } from '../migrate.ts';
import {
  BY_KIND,
  BY_POSITION,
  collectionsOf,
  type FolderDocument,
  HEAD,
  SMALL_BYTES,
  toDocument,
  toFolder,
} from './collections.ts';

const LEASE_MS = 10_000;
const DUPLICATE_KEY = 11000;
const NAMESPACE_EXISTS = 48;

/** Gives each folder's associations the order of their refs: `g`, and the ref's number in seven digits. */
const POSITIONS_BY_REF = [
  { $setWindowFields: { partitionBy: '$folderId', sortBy: { ref: 1 }, output: { number: { $denseRank: {} } } } },
  { $match: { position: { $exists: false } } },
  {
    $project: {
      position: { $concat: ['g', { $substrBytes: [{ $toString: { $add: [10_000_000, '$number'] } }, 1, 7] }] },
    },
  },
  { $merge: { into: 'associations', whenNotMatched: 'discard' } },
];

export function mongoMigrations(db: Db): Migration[] {
  const { head, folders, associations, journal } = collectionsOf(db);
  return [
    async () => {
      await folders.createIndexes([{ key: { parentId: 1, position: 1 } }, { key: { keys: 1 } }]);
      await associations.createIndexes([
        { key: { folderId: 1, ref: 1, key: 1 }, unique: true },
        { key: { ref: 1, folderId: 1, key: 1 } },
      ]);
      await journal.createIndex({ folderIds: 1, _id: 1 });
      await db
        .createCollection('records')
        .catch((error) => (codeOf(error) === NAMESPACE_EXISTS ? undefined : Promise.reject(error)));
      const id = newId();
      const first = { format: 0, turn: 0, storeId: id, seq: 0, trimmedSeq: 0, commitId: id, settingsId: '' };
      await head.updateOne({ _id: HEAD }, { $setOnInsert: first }, { upsert: true });
    },
    // Format 2 looks titles up by other keys, has kinds, and records the size of large folders. Its number also keeps
    // out older programs, which would drop aliases and files.
    async () => {
      await folders.createIndex(BY_KIND);
      await associations.aggregate(POSITIONS_BY_REF, { allowDiskUse: true }).toArray();
      await associations.createIndex(BY_POSITION);
      const updates: AnyBulkWriteOperation<FolderDocument>[] = [];
      for await (const document of folders.find({}, { projection: { keys: 0 } })) {
        const folder = toFolder(document);
        const hasItsKeys = outdatedKeys(folder).length + mentionedIds(folder).length === 0;
        if (hasItsKeys && approximateBytes(folder) <= SMALL_BYTES) continue;
        const { _id, version, keys, bytes } = toDocument(folder);
        updates.push({ updateOne: { filter: { _id, version }, update: { $set: { keys, bytes } } } });
        if (updates.length >= 200) await folders.bulkWrite(updates.splice(0));
      }
      if (updates.length > 0) await folders.bulkWrite(updates);
    },
  ];
}

/** Index builds cannot be part of a transaction, so a migration holds a lease, which outlives a crash by seconds. */
export function mongoFormat(db: Db): Format {
  const { head } = collectionsOf(db);
  const leases = db.collection<{ _id: string; owner: string; until: number }>('migration');
  const lease: LeaseStore = {
    termMs: LEASE_MS,
    async take({ token: owner, until }) {
      try {
        const free = { _id: 'lease', $or: [{ owner }, { until: { $lt: Date.now() } }] };
        await leases.updateOne(free, { $set: { owner, until } }, { upsert: true });
        return true;
      } catch (error) {
        if (codeOf(error) === DUPLICATE_KEY) return false;
        throw error;
      }
    },
    release: (owner) => leases.deleteOne({ owner }),
  };
  return {
    version: async () => (await head.findOne({ _id: HEAD }, { readConcern: { level: 'majority' } }))?.format ?? 0,
    setVersion: async (format) => void (await head.updateOne({ _id: HEAD }, { $max: { format } })),
    exclusively: (work) => withLease(lease, new AbortController().signal, work),
  };
}
