import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { describe, onTestFinished } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { type Api, startApi } from '../http/api.ts';
import { type Backend, onBackend } from '../support/backends.ts';
import type { Installation } from '../support/installation.ts';
import { awsVariables, hasStorage, newStorage, type StorageKind } from '../support/storages.ts';

export const sha256 = (bytes: string | Uint8Array) => createHash('sha256').update(bytes).digest('hex');

export const bytesOf = async (response: Response | Promise<Response>) =>
  Buffer.from(await (await response).arrayBuffer());

export function imageOf(background: string, { width = 600, height = 400 } = {}) {
  return sharp({ create: { width, height, channels: 3, background } });
}

/** Writes files by their paths below a directory, and returns it. */
export function writeTree(directory: string, files: Record<string, string | Buffer>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), content);
  }
  return directory;
}

/** The URL of an empty storage, which is dropped after the test. */
export async function spareStorage(kind: StorageKind) {
  const storage = await newStorage(kind);
  onTestFinished(storage.drop);
  return storage;
}

/** Declares a suite on a directory (embedded), on GridFS (the servers) and on S3 (embedded). */
export function forEachStorage(
  suite: (install: (settings?: SettingsInput) => Promise<Installation>, kind: StorageKind) => void,
) {
  const on = (kind: StorageKind) => (backend: Backend) =>
    suite(async (settings) => {
      const installation = backend.install(settings);
      Object.assign(installation.env, awsVariables);
      if (kind !== 's3') return installation;
      const storage = await newStorage(kind);
      installation.env.FOLDEX_STORAGE = storage.url;
      installation.beforeDrop(storage.drop);
      return installation;
    }, kind);
  describe('a directory', () => onBackend('embedded', on('directory')));
  describe('GridFS', () => onBackend('servers', on('gridfs')));
  describe.skipIf(!hasStorage.s3)('S3', () => onBackend('embedded', on('s3')));
}

/** A service with the folder `/assets`. */
export async function assetApi(installation: Installation) {
  const api = await startApi(installation);
  await api.client.createFolder({ title: 'Assets' });
  return api;
}

export function upload(api: Api, title: string, file: string | Uint8Array, rest = {}) {
  return api.client.uploadFile({ folder: '/assets', title, file, ...rest });
}

export async function keysIn(api: Api) {
  const keys = [];
  const { storage } = await api.app.files.context.blobs();
  for await (const { key } of storage.list('')) keys.push(key);
  for await (const { uploadId } of storage.unfinished()) keys.push(uploadId);
  return keys.sort();
}
