import type { Release } from '../../blobs/claims.ts';
import type { Content } from '../../blobs/storage.ts';
import { type FileContext, mediaFileOf, type NamedBytes } from '../context.ts';

/** Bytes that are durable and accepted. No collection takes them before `release`. */
export interface ReceivedFile extends NamedBytes {
  readonly release: Release;
}

/** Stores a stream, tells its media type, and lets the settings and plugins refuse it. */
export async function receiveFile(context: FileContext, name: string, content: Content): Promise<ReceivedFile> {
  const [blobs, media] = await Promise.all([context.blobs(), context.media()]);
  const { hash, size, head, release } = await blobs.put(content, { maxBytes: context.settings.maxBytes });
  try {
    const mediaType = await media.detect({ name, size, withFile: (work) => blobs.withFile(hash, work) }, head);
    const bytes = { name, hash, size, mediaType };
    await media.validate(mediaFileOf(context, bytes));
    return { ...bytes, release };
  } catch (error) {
    await release();
    throw error;
  }
}
