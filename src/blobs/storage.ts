import type { Readable } from 'node:stream';

export type Content = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Both ends count, as in HTTP. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface StoredObject {
  readonly key: string;
  readonly size: number;
  /** When it was last written, in milliseconds. */
  readonly storedAt: number;
}

/** The headers with which S3 serves an object. A directory and GridFS serve nothing, and ignore them. */
export interface ObjectHeaders {
  readonly mediaType?: string;
  readonly disposition?: string;
  readonly cacheControl?: string;
  /** A canned ACL, such as `public-read`. */
  readonly acl?: string;
}

/** Bytes that have been received, and have no key yet. */
export interface Staged {
  /** Gives them their key in one step, replacing what had it. Resolves once they are durable. */
  commit(key: string, hash: string, headers?: ObjectHeaders): Promise<void>;
  /** Removes what is left of the upload. It is called in any case, also after `commit`. */
  discard(): Promise<void>;
}

/** What an upload has written so far. */
export interface Unfinished {
  readonly uploadId: string;
  /** When it last received bytes, in milliseconds. */
  readonly activeAt: number;
  remove(): Promise<void>;
}

/**
 * The port: bytes under keys, which are paths with "/". A read sees every write that has resolved, in any process.
 * An outage is `store_unavailable`, and a refusal `store_unusable`. Write with `putObject`.
 */
export interface Storage {
  /** Where it is, without credentials. Two storages with one `url` are the same. */
  readonly url: string;
  /** Receives a stream of unknown length. When that fails, nothing is left of it. */
  stage(uploadId: string, content: AsyncIterable<Uint8Array>): Promise<Staged>;
  /**
   * The bytes, or `undefined` for an unknown key. `range` has to start inside the object. Read the stream to its end,
   * or destroy it, which frees its socket or file at once. It fails rather than end early.
   */
  read(key: string, range?: ByteRange): Promise<Readable | undefined>;
  stat(key: string): Promise<StoredObject | undefined>;
  /** The objects below `folder`, which is empty or ends with "/", in no fixed order. */
  list(folder: string): AsyncIterable<StoredObject>;
  /** An unknown key is no error. */
  delete(key: string): Promise<void>;
  /** The uploads that are neither committed nor discarded, whether they still run or not. */
  unfinished(): AsyncIterable<Unfinished>;
  /** The file that holds an object, where the storage is a directory. */
  pathOf?(key: string): string;
  close(): Promise<void>;
}
