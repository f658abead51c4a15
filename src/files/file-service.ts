import type { Readable } from 'node:stream';
import type { ByteRange, Content } from '../blobs/storage.ts';
import { parse } from '../common/parse.ts';
import { ratioOf } from '../media/renditions/geometry.ts';
import { Budget } from '../tree/db/budget.ts';
import { once } from '../tree/db/idempotency.ts';
import type { ReadContext, Reader } from '../tree/db/reader.ts';
import { type WriteContext, writeContextAt } from '../tree/db/transaction.ts';
import type { Written } from '../tree/db/tree.ts';
import { listSubtree } from '../tree/folders/list-subtree.ts';
import { requireFolder, requireParent, requireVisible } from '../tree/folders/locate.ts';
import { shownVariant, viewAfterWrite } from '../tree/folders/views.ts';
import { revisionsOf } from '../tree/model/file.ts';
import type { Lineage } from '../tree/model/lineage.ts';
import { type DimInput, FolderRef } from '../tree/model/requests.ts';
import type { FolderView, Page, RevisionView } from '../tree/model/responses.ts';
import { type Expectation, requireExpected } from '../tree/operations/operation.ts';
import { type Caller, may } from '../tree/permissions/caller.ts';
import { requireRight } from '../tree/permissions/rights.ts';
import { type FoundFile, notAFile, requireFile, requireRevision } from './locate-file.ts';
import { safeName, splitExtension } from './names.ts';
import type { ReadingParts } from './reading/reading-job.ts';
import type { RenditionView } from './requests.ts';
import { DownloadInput, RevertInput, UploadInput, type Usage } from './requests.ts';
import { type Entry, entriesOf } from './subtree-entries.ts';
import { placeFile, placementOf } from './upload/place-file.ts';
import { type ReceivedFile, receiveFile } from './upload/receive.ts';
import { addRevision } from './upload/revisions.ts';
import { usageOf } from './usage.ts';

export interface FileOptions {
  /** The point. Without it, an upload writes the neutral variant. */
  dim?: DimInput;
  /** A write goes ahead only when its file is at one of these versions, or has one of `expectedHashes`. */
  expected?: Expectation;
  expectedHashes?: readonly string[];
  idempotencyKey?: string;
}

/** Bytes that a caller may have. Nothing is read or drawn before `size` or `open` is called. */
export interface Download {
  readonly fileName: string;
  readonly mediaType: string;
  /** Changes whenever the bytes do. For an original, it is their SHA-256. */
  readonly tag: string;
  size(): Promise<number>;
  /** Read the stream to its end, or destroy it. */
  open(range?: ByteRange): Promise<Readable>;
}

/** Everything about files' bytes, for one caller. It checks its input and the caller's rights. */
export class FileService {
  constructor(
    private readonly parts: ReadingParts,
    private readonly caller: Caller,
    private readonly options: FileOptions = {},
  ) {}

  /** `folder` is an id, a path, or `/` for the top of the tree. */
  async upload(folder: string, content: Content, input: UploadInput): Promise<Written<FolderView>> {
    const values = parse(UploadInput, input);
    // The repeat of an upload would clash with the first.
    const early = this.options.idempotencyKey === undefined ? values : { ...values, onConflict: 'replace' as const };
    await this.#readForUpload((context) => placementOf(context, parse(FolderRef, folder), early));
    const bytes = await this.receive(values.title, content);
    const { value, seq } = await this.place(folder, [{ bytes, input }]).finally(bytes.release);
    return { value: value[0] as FolderView, seq };
  }

  /** Refuses a caller who could neither add nor replace a file in the folder. Ask before `receive`. */
  requireUploadTo(folder: string): Promise<void> {
    return this.#readForUpload(async (context) => {
      const parent = await requireParent(context, parse(FolderRef, folder));
      if (!may(this.caller, 'edit', parent, context.point)) requireRight(context, 'create', parent);
    });
  }

  /** Stores bytes for `place`. Release them afterwards. */
  receive(name: string, content: Content): Promise<ReceivedFile> {
    return receiveFile(this.parts.context, name, content);
  }

  /** Makes files of received bytes, all or none. */
  place(
    folder: string,
    uploads: readonly { bytes: ReceivedFile; input: UploadInput }[],
  ): Promise<Written<FolderView[]>> {
    const parent = parse(FolderRef, folder);
    const checked = uploads.map(({ bytes, input }) => ({ bytes, input: parse(UploadInput, input) }));
    return this.#write([parent, checked], async (asked) => {
      const context = this.#atUploadPoint(asked);
      const views: FolderView[] = [];
      for (const { bytes, input } of checked) {
        const placed = await placeFile(context, parent, input, bytes, this.parts.context.settings.revisions);
        views.push(await viewAfterWrite(asked, placed));
      }
      return views;
    });
  }

  async replace(file: string, content: Content): Promise<Written<FolderView>> {
    const title = await this.#read(async (context) => {
      const lineage = await this.#editable(context, file);
      if (this.options.idempotencyKey === undefined) this.#requireExpected(context, lineage);
      return shownVariant(lineage.folder, context.point).title;
    });
    const bytes = await this.receive(title, content);
    return this.#write([file, bytes.hash], async (context) => {
      const lineage = await this.#editable(context, file);
      this.#requireExpected(context, lineage);
      return viewAfterWrite(context, await addRevision(context, lineage, bytes, { ...this.#revising, title }));
    }).finally(bytes.release);
  }

  /** Makes the bytes of an earlier revision the next one. */
  async revert(file: string, input: RevertInput): Promise<Written<FolderView>> {
    const { revision } = parse(RevertInput, input);
    return this.#write([file, revision], async (context) => {
      await this.#editable(context, file);
      const { lineage, file: stored } = await requireFile(context, parse(FolderRef, file));
      this.#requireExpected(context, lineage);
      const options = { ...this.#revising, isRevert: true };
      return viewAfterWrite(context, await addRevision(context, lineage, requireRevision(stored, revision), options));
    });
  }

  /** Newest first. */
  async revisions(file: string): Promise<Page<RevisionView>> {
    return { items: revisionsOf((await this.#find(file)).file).reverse(), nextCursor: null };
  }

  async download(file: string, input: DownloadInput = {}): Promise<Download> {
    const found = await this.#find(file);
    // What an editor has replaced is no longer public.
    const kept = this.caller.isPublic ? { ...found.file, earlier: [] } : found.file;
    const { hash, size, mediaType } = requireRevision(kept, parse(DownloadInput, input).revision);
    const open: Download['open'] = async (range) => (await this.parts.context.blobs()).read(hash, range);
    return { fileName: found.title, mediaType, tag: hash, size: async () => size, open };
  }

  /** The presets that apply to the file. */
  async renditions(file: string): Promise<Page<RenditionView>> {
    const { title, file: stored } = await this.#find(file);
    const { presets } = this.parts.context.settings;
    const items = (await this.parts.renditions.keysOf({ ...stored, name: title }, {})).map(({ preset, mediaType }) => {
      const settings = presets[preset];
      return { preset, mediaType, aspectRatio: (settings && ratioOf(settings)) ?? null };
    });
    return { items, nextCursor: null };
  }

  async rendition(file: string, preset: string): Promise<Download> {
    const { renditions } = this.parts;
    const { title, file: stored } = await this.#find(file);
    const bytes = { ...stored, name: title };
    const key = await renditions.keyOf(bytes, preset);
    return {
      fileName: `${splitExtension(title)[0]}-${preset}.${key.extension}`,
      mediaType: key.mediaType,
      tag: `${bytes.hash}/${key.name}`,
      size: async () => (await renditions.ensure(bytes, key)).size,
      open: (range) => renditions.open(bytes, key, range),
    };
  }

  /** The extracted text in UTF-8. A file that is still pending is read now. */
  async text(file: string): Promise<Readable> {
    const { title, file: stored } = await this.#find(file);
    return this.parts.extractions.text({ ...stored, name: title });
  }

  usage(file: string): Promise<Usage> {
    return this.#read(async (context) =>
      usageOf(context, (await requireFile(context, parse(FolderRef, file))).lineage),
    );
  }

  /** The subtree as directories and files, with its top as the first. */
  entries(folder: string): AsyncGenerator<Entry> {
    const input = { sort: 'position', kind: ['file', 'record'] } satisfies Parameters<typeof listSubtree>[2];
    return entriesOf(
      this.parts.context,
      listSubtree((work) => this.#read(work), parse(FolderRef, folder), input),
    );
  }

  async archive(folder: string): Promise<{ fileName: string; content: Readable }> {
    const title = await this.#read(
      async (context) =>
        shownVariant((await requireVisible(context, parse(FolderRef, folder))).folder, context.point).title,
    );
    const { zipStream } = await import('./zip-stream.ts');
    return { fileName: `${safeName(title)}.zip`, content: zipStream(this.entries(folder)) };
  }

  get #revising(): { keep: number; isPointNamed: boolean } {
    return { keep: this.parts.context.settings.revisions, isPointNamed: this.options.dim !== undefined };
  }

  #find(file: string): Promise<FoundFile> {
    return this.#read((context) => requireFile(context, parse(FolderRef, file)));
  }

  async #editable(context: ReadContext, file: string): Promise<Lineage> {
    const lineage = await requireFolder(context, parse(FolderRef, file));
    requireRight(context, 'edit', lineage);
    if (lineage.folder.kind !== 'file') throw notAFile(lineage, file);
    return lineage;
  }

  #requireExpected({ point }: ReadContext, lineage: Lineage): void {
    const { expected, expectedHashes } = this.options;
    if (!expectedHashes?.includes(shownVariant(lineage.folder, point).file?.hash ?? ''))
      requireExpected(lineage, expected);
  }

  #atUploadPoint<R extends Reader>(context: ReadContext<R>): ReadContext<R> {
    return this.options.dim === undefined ? { ...context, point: context.reader.schema.space.neutral } : context;
  }

  #readForUpload<T>(work: (context: ReadContext) => Promise<T>): Promise<T> {
    return this.#read((context) => work(this.#atUploadPoint(context)));
  }

  #read<T>(work: (context: ReadContext) => Promise<T>): Promise<T> {
    const { caller, options } = this;
    return this.parts.context.tree.read((reader) =>
      work({ reader, caller, point: reader.schema.space.point(options.dim) }),
    );
  }

  async #write<T>(request: unknown[], work: (context: WriteContext) => Promise<T>): Promise<Written<T>> {
    const { dim, idempotencyKey: key } = this.options;
    const { value } = await this.parts.context.tree.write(this.caller, (tx) => {
      tx.budget = new Budget(tx.writtenBytes, false);
      const run = async (): Promise<Written<T>> => ({
        value: await work(writeContextAt(tx, tx.schema.space.point(dim))),
        seq: tx.seq,
      });
      return key === undefined ? run() : once(tx, key, ['file', dim, request], run);
    });
    return value;
  }
}
