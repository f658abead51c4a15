import { createWriteStream } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { FoldexError } from '../common/errors.ts';
import { hold, type Release } from './claims.ts';
import { type Collected, type CollectOptions, collect } from './collect.ts';
import { BLOBS, blobKey, DERIVED, derivedFolder, hashIn } from './layout.ts';
import { hashOf, putObject, type Received, type ReceiveOptions, receive } from './objects.ts';
import type { ByteRange, Content, Storage, StoredObject } from './storage.ts';
import { isAbandoned, newUploadId } from './upload-ids.ts';

const COPY_PREFIX = 'foldex-blob-';

export interface StoredBlob extends StoredObject {
  readonly hash: string;
}

/** Bytes that no collection takes before `release`, which never rejects. Call it after the node's commit or refusal. */
export interface HeldBlob extends Received {
  readonly release: Release;
}

/** Bytes by their SHA-256, and the objects that are made from them, on any storage. */
export class Blobs {
  constructor(readonly storage: Storage) {}

  /** Stores a stream of unknown length, once for each hash. Storing the same bytes again mends a damaged copy. */
  put(content: Content, options: ReceiveOptions = {}): Promise<HeldBlob> {
    return receive(this.storage, content, options, async (staged, received) => {
      const release = await hold(this.storage, received.hash);
      try {
        await staged.commit(blobKey(received.hash), received.hash);
        return { ...received, release };
      } catch (error) {
        await release();
        throw error;
      }
    });
  }

  /** Holds bytes that are to be named without being sent again. Check with `stat` afterwards that they are there. */
  hold(hash: string): Promise<Release> {
    blobKey(hash);
    return hold(this.storage, hash);
  }

  /** As `Storage.read`. Bytes that are missing are `store_unusable`. */
  async read(hash: string, range?: ByteRange): Promise<Readable> {
    return (await this.storage.read(blobKey(hash), range)) ?? this.#missing(hash);
  }

  async stat(hash: string): Promise<StoredBlob | undefined> {
    const object = await this.storage.stat(blobKey(hash));
    return object && { ...object, hash };
  }

  async *list(): AsyncGenerator<StoredBlob> {
    for await (const object of this.storage.list(BLOBS)) {
      const hash = hashIn(object.key);
      if (hash) yield { ...object, hash };
    }
  }

  /** Reads the bytes whole, and compares their hash. */
  async verify(hash: string): Promise<'whole' | 'missing' | 'damaged'> {
    try {
      const content = await this.storage.read(blobKey(hash));
      if (!content) return 'missing';
      return (await hashOf(content)) === hash ? 'whole' : 'damaged';
    } catch (error) {
      if (error instanceof FoldexError && error.details.isDamaged) return 'damaged';
      throw error;
    }
  }

  /** Gives `work` a local file with the bytes, to read only: the stored one, or a temporary copy. */
  async withFile<T>(hash: string, work: (path: string) => Promise<T>): Promise<T> {
    const stored = this.storage.pathOf?.(blobKey(hash));
    if (stored) return (await this.stat(hash)) ? work(stored) : this.#missing(hash);
    const path = join(tmpdir(), COPY_PREFIX + newUploadId());
    try {
      await pipeline(await this.read(hash), createWriteStream(path, { flags: 'wx', mode: 0o600 }));
      return await work(path);
    } finally {
      await rm(path, { force: true });
    }
  }

  /** Keeps something that is made from the bytes, such as `text` or `renditions/thumbnail-1f.webp`. It goes with them. */
  putDerived(hash: string, name: string, content: Content): Promise<Received> {
    return putObject(this.storage, derivedFolder(hash) + name, content);
  }

  readDerived(hash: string, name: string, range?: ByteRange): Promise<Readable | undefined> {
    return this.storage.read(derivedFolder(hash) + name, range);
  }

  statDerived(hash: string, name: string): Promise<StoredObject | undefined> {
    return this.storage.stat(derivedFolder(hash) + name);
  }

  deleteDerived(hash: string, name: string): Promise<void> {
    return this.storage.delete(derivedFolder(hash) + name);
  }

  /** What is made from one hash, or from all. */
  async *listDerived(only?: string): AsyncGenerator<StoredBlob & { name: string }> {
    for await (const object of this.storage.list(only ? derivedFolder(only) : DERIVED)) {
      const hash = hashIn(object.key);
      if (hash) yield { ...object, hash, name: object.key.slice(derivedFolder(hash).length) };
    }
  }

  async collect(options: CollectOptions): Promise<Collected> {
    await removeAbandonedCopies();
    return collect(this.storage, options);
  }

  close(): Promise<void> {
    return this.storage.close();
  }

  #missing(hash: string): never {
    const cure = 'Check FOLDEX_STORAGE, and run "foldex storage verify".';
    throw new FoldexError('store_unusable', `The bytes ${hash} are missing from ${this.storage.url}. ${cure}`, {
      isMissing: true,
    });
  }
}

/** Removes the temporary copies of processes that were killed during `withFile`. Other users' copies stay. */
async function removeAbandonedCopies(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    if (!name.startsWith(COPY_PREFIX)) continue;
    const path = join(tmpdir(), name);
    const stats = await stat(path).catch(() => undefined);
    if (stats && isAbandoned(name.slice(COPY_PREFIX.length), stats.mtimeMs)) await rm(path).catch(() => {});
  }
}
