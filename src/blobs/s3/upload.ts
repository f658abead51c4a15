import type { CompletedPart, ObjectCannedACL, PutObjectRequest, S3 } from '@aws-sdk/client-s3';
import { inParts, sendParts } from '../parts.ts';
import type { ObjectHeaders, Staged } from '../storage.ts';

const MB = 1024 * 1024;
const PART_BYTES = 8 * MB;
const PARTS_AT_ONCE = 3;
/** S3 copies at most 5 GB in one request. Smaller steps also keep each answer prompt. */
const COPY_BYTES = 512 * MB;

interface Address {
  readonly Bucket: string;
  readonly Key: string;
}

/** S3 takes 10,000 parts, so they grow after the first 16 GB. That reaches about 480 GB. */
const partBytes = (index: number): number => PART_BYTES * 2 ** Math.floor(index / 2000);

/**
 * Content that fits one part waits in memory, and is sent by its commit. More is uploaded to `temporary`, since its key
 * may depend on its hash, and is copied by the server.
 */
export async function stageUpload(
  s3: S3,
  temporary: Address,
  content: AsyncIterable<Uint8Array>,
  addressOf: (key: string) => Address,
): Promise<Staged> {
  const parts = inParts(content, partBytes);
  let first: Buffer | undefined = (await parts.next()).value ?? Buffer.alloc(0);
  if (first && first.length < PART_BYTES) {
    const Body = first;
    return {
      async commit(key, _hash, headers) {
        await s3.putObject({ ...addressOf(key), ...fieldsOf(headers), Body });
      },
      async discard() {},
    };
  }

  let size = 0;
  async function* allParts(): AsyncGenerator<Buffer> {
    if (first) yield first;
    first = undefined;
    yield* parts;
  }
  await multipart(s3, temporary, {}, allParts(), async (Body, part) => {
    size += Body.length;
    return (await s3.uploadPart({ ...part, Body })).ETag;
  }).finally(() => parts.return(undefined));
  return {
    commit: (key, _hash, headers) => copy(s3, temporary, addressOf(key), size, headers),
    async discard() {
      await s3.deleteObject(temporary);
    },
  };
}

async function copy(s3: S3, from: Address, to: Address, size: number, headers?: ObjectHeaders): Promise<void> {
  const CopySource = [from.Bucket, ...from.Key.split('/')].map(encodeURIComponent).join('/');
  if (size <= COPY_BYTES) {
    await s3.copyObject({ ...to, ...fieldsOf(headers), CopySource, MetadataDirective: 'REPLACE' });
    return;
  }
  const starts = Array.from({ length: Math.ceil(size / COPY_BYTES) }, (_, index) => index * COPY_BYTES);
  await multipart(s3, to, fieldsOf(headers), starts, async (start, part) => {
    const CopySourceRange = `bytes=${start}-${Math.min(size, start + COPY_BYTES) - 1}`;
    return (await s3.uploadPartCopy({ ...part, CopySource, CopySourceRange })).CopyPartResult?.ETag;
  });
}

/** Completes a multipart upload of `items`, or aborts it. `send` gives a part's ETag. */
async function multipart<T>(
  s3: S3,
  address: Address,
  fields: ReturnType<typeof fieldsOf>,
  items: AsyncIterable<T> | Iterable<T>,
  send: (item: T, part: Address & { UploadId: string | undefined; PartNumber: number }) => Promise<string | undefined>,
): Promise<void> {
  const upload = { ...address, UploadId: (await s3.createMultipartUpload({ ...address, ...fields })).UploadId };
  const Parts: CompletedPart[] = [];
  try {
    await sendParts(items, PARTS_AT_ONCE, async (item, index) => {
      Parts[index] = { PartNumber: index + 1, ETag: await send(item, { ...upload, PartNumber: index + 1 }) };
    });
    await s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } });
  } catch (error) {
    await s3.abortMultipartUpload(upload).catch(() => {});
    throw error;
  }
}

function fieldsOf(
  headers: ObjectHeaders = {},
): Pick<PutObjectRequest, 'ContentType' | 'ContentDisposition' | 'CacheControl' | 'ACL'> {
  return {
    ContentType: headers.mediaType ?? 'application/octet-stream',
    ContentDisposition: headers.disposition,
    CacheControl: headers.cacheControl,
    ACL: headers.acl as ObjectCannedACL | undefined,
  };
}
