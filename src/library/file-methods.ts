import type { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import type { App } from '../app.ts';
import type { Collected } from '../blobs/collect.ts';
import type { ByteRange, Content } from '../blobs/storage.ts';
import { FoldexError } from '../common/errors.ts';
import type { Download, FileOptions, FileService } from '../files/file-service.ts';
import type { DownloadResult } from '../files/local/download-tree.ts';
import type { UploadPathsInput, UploadResult } from '../files/local/upload-paths.ts';
import type { UploadInput } from '../files/requests.ts';
import type { StorageCheck, StorageCopy, StorageVerification } from '../files/storage/storage-admin.ts';
import type { DimInput } from '../tree/model/requests.ts';
import type { FolderView } from '../tree/model/responses.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import type { WriteOptions } from './foldex.ts';

/** Text counts as its UTF-8 bytes. Node's and the web's streams are async iterables. */
export type FileContent = string | Uint8Array | Blob | Content;

export interface FileStream {
  fileName: string;
  mediaType: string;
  /** Of the whole file, also when a range is read. */
  size: number;
  /** Read it to its end, or destroy it. */
  content: Readable;
}

export interface FileMethods extends Pick<FileService, 'revisions' | 'usage' | 'archive'> {
  /** Resolves once the bytes are durable. The file is `pending` until a job has read it; see `finishReading`. */
  upload(
    folder: string,
    content: FileContent,
    input: UploadInput,
    options?: Pick<WriteOptions, 'idempotencyKey'>,
  ): Promise<FolderView>;
  replace(file: string, content: FileContent, options?: WriteOptions): Promise<FolderView>;
  revert(file: string, revision: number, options?: WriteOptions): Promise<FolderView>;
  /** Both ends of `range` count. */
  download(file: string, input?: { revision?: number; range?: ByteRange }): Promise<FileStream>;
  rendition(file: string, preset: string): Promise<FileStream>;
  text(file: string): Promise<string>;
  /** Resolves once all uploads so far are read, filed and published. */
  finishReading(): Promise<void>;
  /** As `foldex upload`. */
  uploadPaths(paths: readonly string[], input?: UploadPathsInput): Promise<UploadResult>;
  /** As `foldex download`. */
  downloadTo(folder: string, directory: string, options?: { update?: boolean }): Promise<DownloadResult>;
  renditions: {
    create(preset?: string): Promise<{ files: number; created: number }>;
    clear(preset?: string): Promise<{ removed: number }>;
  };
  storage: {
    check(): Promise<StorageCheck>;
    verify(): Promise<StorageVerification>;
    gc(options?: { graceSeconds?: number }): Promise<Collected>;
    publish(): Promise<{ published: number }>;
    copy(url: string): Promise<StorageCopy>;
  };
}

export function fileMethods({ files }: App, caller: Caller, dim: DimInput | undefined): FileMethods {
  const writing = ({ ifVersion: version, idempotencyKey }: WriteOptions = {}): FileService =>
    files.as(caller, {
      dim,
      idempotencyKey,
      expected: version === undefined ? undefined : [{ version }],
    } satisfies FileOptions);
  const plain = writing();
  const finishReading = async (): Promise<void> => {
    await files.finishReading();
    await files.finishPublishing();
  };
  return {
    upload: async (folder, content, input, options) =>
      (await writing(options).upload(folder, chunksOf(content), input)).value,
    replace: async (file, content, options) => (await writing(options).replace(file, chunksOf(content))).value,
    revert: async (file, revision, options) => (await writing(options).revert(file, { revision })).value,
    revisions: (file) => plain.revisions(file),
    usage: (file) => plain.usage(file),
    archive: (folder) => plain.archive(folder),
    download: async (file, { range, ...input } = {}) => opened(await plain.download(file, input), range),
    rendition: async (file, preset) => opened(await plain.rendition(file, preset)),
    text: async (file) => textOf(await plain.text(file)),
    finishReading,
    async uploadPaths(paths, input = {}) {
      const result = await (await import('../files/local/upload-paths.ts')).uploadPaths(
        { files, caller, dim },
        paths,
        input,
      );
      await finishReading();
      return result;
    },
    downloadTo: async (folder, directory, options) =>
      (await import('../files/local/download-tree.ts')).downloadEntries(plain.entries(folder), directory, options),
    renditions: {
      create: (preset) => files.createRenditions(preset),
      clear: (preset) => files.clearRenditions(preset),
    },
    storage: {
      check: () => files.checkStorage(),
      verify: () => files.verifyStorage(),
      gc: ({ graceSeconds } = {}) => files.collectGarbage({ graceSeconds }),
      publish: () => files.publish(),
      copy: (url) => files.copyStorage(url),
    },
  };
}

export function chunksOf(content: FileContent): Content {
  if (typeof content === 'string') return [Buffer.from(content)];
  if (content instanceof Blob) return content.stream();
  // A stream that fails before it is read, as one of a missing file does, would end the process. Reading reports it.
  (content as Partial<NodeJS.EventEmitter>).on?.('error', () => {});
  return content instanceof Uint8Array ? [content] : content;
}

async function opened({ fileName, mediaType, size: sizeOf, open }: Download, range?: ByteRange): Promise<FileStream> {
  const size = await sizeOf();
  if (range && !(range.start >= 0 && range.start <= range.end && range.start < size))
    throw new FoldexError('range_not_satisfiable', `The file has ${size} bytes, and the range lies outside them.`);
  return { fileName, mediaType, size, content: await open(range && { ...range, end: Math.min(range.end, size - 1) }) };
}
