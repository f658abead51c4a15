import { Readable } from 'node:stream';
import type { Collection, Db, MongoClient } from 'mongodb';
import { FoldexError } from '../../common/errors.ts';
import { connect } from '../../mongo/connect.ts';
import { codeOf, guarded } from '../../mongo/failures.ts';
import { requireFolder, requireKey } from '../keys.ts';
import { hashOf } from '../objects.ts';
import type { ByteRange, Staged, Storage, StoredObject, Unfinished } from '../storage.ts';
import { CHUNK_BYTES, type ChunkDocument, type FileDocument, readChunks, writeChunks } from './chunks.ts';

const BUCKET = 'storage';
const PAGE = 1000;
/** Deleting a large file in one command would outlast the socket's timeout. */
const CHUNKS_PER_DELETE = 1000;
const DUPLICATE_KEY = 11_000;

export async function openGridFs(mongoUrl: string): Promise<Storage> {
  const { client, db } = await connect(mongoUrl);
  return new GridFsStorage(client, db);
}

/**
 * Objects in a GridFS bucket that any driver can read. The driver's own streams write one chunk at a time, and need the
 * name first. Here the chunks go in batches, and the file's document, written last, is the commit.
 */
class GridFsStorage implements Storage {
  readonly url: string;
  readonly #files: Collection<FileDocument>;
  readonly #chunks: Collection<ChunkDocument>;
  #hasIndexes = false;

  constructor(
    private readonly client: MongoClient,
    db: Db,
  ) {
    const { srvHost, hosts } = client.options;
    this.url = `mongodb://${srvHost ?? hosts.map(String).sort().join(',')}/${db.databaseName}`;
    this.#files = db.collection(`${BUCKET}.files`);
    this.#chunks = db.collection(`${BUCKET}.chunks`);
  }

  async stage(uploadId: string, content: AsyncIterable<Uint8Array>): Promise<Staged> {
    await this.#ensureIndexes();
    const length = await writeChunks(this.#chunks, uploadId, content).catch(async (error) => {
      await this.#deleteChunks(uploadId).catch(() => {});
      throw error;
    });
    // After a commit that failed, the file's document may yet appear, so its chunks are left to a collection.
    let mayBeNamed = false;
    return {
      commit: async (key, hash) => {
        const file = {
          _id: uploadId,
          filename: requireKey(key),
          length,
          chunkSize: CHUNK_BYTES,
          uploadDate: new Date(),
        };
        await this.#requireWhole(file);
        mayBeNamed = true;
        mayBeNamed = await guarded(this.#commit(file, hash));
      },
      discard: async () => {
        if (!mayBeNamed && length > 0) await this.#deleteChunks(uploadId);
      },
    };
  }

  /** A collection removes the chunks of an upload that has stalled for an hour. */
  async #requireWhole({ _id, length }: FileDocument): Promise<void> {
    if (length === 0) return;
    if ((await guarded(this.#chunks.countDocuments({ files_id: _id }))) === Math.ceil(length / CHUNK_BYTES)) return;
    throw new FoldexError(
      'store_unavailable',
      'The upload stalled for so long that it was cleared away. Send it again.',
    );
  }

  /** Whether the new chunks are now in use. Equal bytes that are already there stay, so that their readers go on. */
  async #commit(file: FileDocument, hash: string): Promise<boolean> {
    for (;;) {
      try {
        await this.#files.insertOne(file);
        return true;
      } catch (error) {
        if (codeOf(error) !== DUPLICATE_KEY) throw error;
      }
      const old = await this.#files.findOne({ filename: file.filename });
      if (!old) continue;
      if (old.length === file.length && (await this.#hasHash(old, hash))) {
        const { matchedCount } = await this.#files.updateOne({ _id: old._id }, { $set: { uploadDate: new Date() } });
        if (matchedCount > 0) return false;
      } else if (await this.#replace(old, file)) {
        await this.#deleteChunks(old._id);
        return true;
      }
    }
  }

  #hasHash(file: FileDocument, hash: string): Promise<boolean> {
    return hashOf(readChunks(this.#chunks, file)).then(
      (found) => found === hash,
      (error) => (error instanceof FoldexError && error.details.isDamaged ? false : Promise.reject(error)),
    );
  }

  #replace(old: FileDocument, file: FileDocument): Promise<boolean> {
    return this.client.withSession((session) =>
      session.withTransaction(async () => {
        const { deletedCount } = await this.#files.deleteOne({ _id: old._id }, { session });
        if (deletedCount > 0) await this.#files.insertOne(file, { session });
        return deletedCount > 0;
      }),
    );
  }

  async read(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const file = await this.#find(key);
    return file ? Readable.from(readChunks(this.#chunks, file, range), { objectMode: false }) : undefined;
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    const file = await this.#find(key);
    return file ? objectOf(file) : undefined;
  }

  async *list(folder: string): AsyncGenerator<StoredObject> {
    // "0" is the character after "/".
    const below = requireFolder(folder) ? { $lt: `${folder.replace(/\/$/, '')}0` } : {};
    for (let after: string | undefined = requireFolder(folder); after !== undefined; ) {
      const query = { filename: { $gt: after, ...below } };
      const page: FileDocument[] = await guarded(
        this.#files.find(query, { sort: { filename: 1 }, limit: PAGE }).toArray(),
      );
      yield* page.map(objectOf);
      after = page[PAGE - 1]?.filename;
    }
  }

  async delete(key: string): Promise<void> {
    const file = await guarded(this.#files.findOneAndDelete({ filename: requireKey(key) }));
    if (file?.length) await this.#deleteChunks(file._id);
  }

  /** Walks the chunks' index, and reads no chunk but the last of each orphan. */
  async *unfinished(): AsyncGenerator<Unfinished> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const options = { sort: { files_id: 1 }, projection: { _id: 0, files_id: 1 }, limit: 10 * PAGE } as const;
      const page: ChunkDocument[] = await guarded(this.#chunks.find({ files_id: { $gt: after } }, options).toArray());
      const ids = [...new Set(page.map((chunk) => chunk.files_id))];
      const named = new Set(await guarded(this.#files.distinct('_id', { _id: { $in: ids } })));
      for (const id of ids.filter((id) => !named.has(id))) {
        const last = await guarded(this.#chunks.findOne({ files_id: id }, { sort: { n: -1 }, projection: { _id: 1 } }));
        if (last)
          yield { uploadId: id, activeAt: last._id.getTimestamp().getTime(), remove: () => this.#removeOrphan(id) };
      }
      after = ids.at(-1);
    }
  }

  /** The upload may have committed, and its process ended, since it was listed. */
  async #removeOrphan(id: string): Promise<void> {
    if (!(await guarded(this.#files.findOne({ _id: id })))) await this.#deleteChunks(id);
  }

  close(): Promise<void> {
    return this.client.close();
  }

  #find(key: string): Promise<FileDocument | null> {
    return guarded(this.#files.findOne({ filename: requireKey(key) }));
  }

  async #deleteChunks(id: string): Promise<void> {
    const last = await guarded(this.#chunks.findOne({ files_id: id }, { sort: { n: -1 }, projection: { n: 1 } }));
    for (let first = 0; last && first <= last.n; first += CHUNKS_PER_DELETE) {
      await guarded(this.#chunks.deleteMany({ files_id: id, n: { $lt: first + CHUNKS_PER_DELETE } }));
    }
  }

  async #ensureIndexes(): Promise<void> {
    if (this.#hasIndexes) return;
    await guarded(this.#files.createIndex({ filename: 1 }, { unique: true }));
    await guarded(this.#chunks.createIndex({ files_id: 1, n: 1 }, { unique: true }));
    this.#hasIndexes = true;
  }
}

function objectOf({ filename, length, uploadDate }: FileDocument): StoredObject {
  return { key: filename, size: length, storedAt: uploadDate.getTime() };
}
