import { createHash } from 'node:crypto';
import { FoldexError } from '../common/errors.ts';
import { requireKey } from './keys.ts';
import type { Content, ObjectHeaders, Staged, Storage } from './storage.ts';
import { isAbandoned, newUploadId } from './upload-ids.ts';

const HEAD_BYTES = 64 * 1024;

export interface Received {
  /** SHA-256, in hex. */
  readonly hash: string;
  readonly size: number;
  /** The first 64 KB, from which the media type is told. */
  readonly head: Buffer;
}

export interface ReceiveOptions {
  /** More is refused with `too_large`, as soon as it arrives. */
  readonly maxBytes?: number;
  /** Bytes with another hash are refused with `invalid_file`. */
  readonly hash?: string;
}

/** Stages `content` and hashes it on the way. Whatever `place` does not commit is discarded. */
export async function receive<T>(
  storage: Storage,
  content: Content,
  { maxBytes = Number.POSITIVE_INFINITY, hash: expected }: ReceiveOptions,
  place: (staged: Staged, received: Received) => Promise<T>,
): Promise<T> {
  const digest = createHash('sha256');
  const head: Buffer[] = [];
  let size = 0;
  let sourceFailure: { error: unknown } | undefined;
  // A stream that fails before the storage starts to read would end the process. Reading it reports the failure.
  (content as Partial<NodeJS.EventEmitter>).on?.('error', () => {});
  async function* measured(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of content) {
        if (size < HEAD_BYTES) head.push(Buffer.from(chunk.subarray(0, HEAD_BYTES - size)));
        size += chunk.length;
        if (size > maxBytes) {
          throw new FoldexError(
            'too_large',
            `The file is larger than ${maxBytes} bytes. Raise media.maxBytes to store it.`,
          );
        }
        digest.update(chunk);
        if (chunk.length > 0) yield chunk;
      }
    } catch (error) {
      sourceFailure = { error };
      throw error;
    }
  }
  // The source's own failure, such as a reset connection, must not pass for an outage of the storage.
  const staged = await storage.stage(newUploadId(), measured()).catch((error) => {
    throw sourceFailure ? sourceFailure.error : error;
  });
  try {
    const hash = digest.digest('hex');
    if (expected !== undefined && hash !== expected) {
      throw new FoldexError(
        'invalid_file',
        `The bytes are damaged: their SHA-256 is ${hash}, and should be ${expected}.`,
      );
    }
    return await place(staged, { hash, size, head: Buffer.concat(head) });
  } finally {
    // What cannot be discarded now is found by `removeLeftovers`.
    await staged.discard().catch(() => {});
  }
}

/** Writes an object whole or not at all, and resolves once it is durable. */
export async function putObject(
  storage: Storage,
  key: string,
  content: Content,
  options: ReceiveOptions & ObjectHeaders = {},
): Promise<Received> {
  requireKey(key);
  return receive(storage, content, options, async (staged, received) => {
    await staged.commit(key, received.hash, options);
    return received;
  });
}

export async function hashOf(content: Content): Promise<string> {
  const digest = createHash('sha256');
  for await (const chunk of content) digest.update(chunk);
  return digest.digest('hex');
}

/** Removes what killed uploads left behind, and counts them. An upload that still runs is left alone. */
export async function removeLeftovers(storage: Storage): Promise<number> {
  let removed = 0;
  for await (const upload of storage.unfinished()) {
    if (!isAbandoned(upload.uploadId, upload.activeAt)) continue;
    await upload.remove();
    removed++;
  }
  return removed;
}
