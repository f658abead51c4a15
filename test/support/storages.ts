import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { databaseUrl, servers } from './servers.ts';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
const s3Url = process.env.TEST_S3_URL ? new URL(process.env.TEST_S3_URL) : undefined;

/** The variables for the tests' S3. They name everything, so that the SDK asks no other address. */
export const awsVariables = s3Url && {
  AWS_ENDPOINT_URL: s3Url.origin,
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: s3Url.username,
  AWS_SECRET_ACCESS_KEY: s3Url.password,
  AWS_EC2_METADATA_DISABLED: 'true',
};

export async function s3Client() {
  if (!s3Url) throw new Error('TEST_S3_URL is not set.');
  const { S3 } = await import('@aws-sdk/client-s3');
  const credentials = { accessKeyId: s3Url.username, secretAccessKey: s3Url.password };
  return new S3({ endpoint: s3Url.origin, region: 'us-east-1', credentials, forcePathStyle: true });
}

export const STORAGE_KINDS = ['directory', 'gridfs', 's3'] as const;
export type StorageKind = (typeof STORAGE_KINDS)[number];
export const hasStorage = { directory: true, gridfs: !!servers, s3: !!s3Url };

/** An empty storage of its own. Its `url` goes in FOLDEX_STORAGE, beside `awsVariables`. */
export async function newStorage(kind: StorageKind) {
  const name = `foldex-test-${randomUUID().slice(0, 13)}`;
  if (kind === 'directory') {
    const directory = mkdtempSync(join(tmpdir(), 'foldex-storage-'));
    const drop = async () => rmSync(directory, { recursive: true, force: true });
    return { name: directory, url: pathToFileURL(directory).href, drop };
  }
  if (kind === 'gridfs') {
    const drop = async () => {
      const mongo = new (await import('mongodb')).MongoClient(databaseUrl(name));
      await mongo.db().dropDatabase();
      await mongo.close();
    };
    return { name, url: databaseUrl(name), drop };
  }
  const s3 = await s3Client();
  await s3.createBucket({ Bucket: name });
  const drop = async () => {
    for (let isCut = true; isCut; ) {
      const { Contents = [], IsTruncated } = await s3.listObjectsV2({ Bucket: name });
      for (const { Key } of Contents) await s3.deleteObject({ Bucket: name, Key });
      isCut = !!IsTruncated;
    }
    await s3.deleteBucket({ Bucket: name });
    s3.destroy();
  };
  return { name, url: `s3://${name}/assets?pathStyle=true`, drop };
}
