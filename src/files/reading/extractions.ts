import { Readable } from 'node:stream';
import { hasCode } from '../../common/errors.ts';
import type { Transaction } from '../../tree/db/transaction.ts';
import { extractionOf } from '../../tree/folders/file-view.ts';
import { type Bytes, EXTRACTION, extractionId, type StoredExtraction } from '../../tree/model/file.ts';
import { SingleFlight } from '../concurrency.ts';
import { type FileContext, mediaFileOf, type NamedBytes, SYSTEM } from '../context.ts';

const MISSING: StoredExtraction = {
  status: 'unreadable',
  problem: 'The storage does not have the bytes. Upload them again, or import a zip backup.',
  width: null,
  height: null,
  pages: null,
  metadata: {},
  textLength: 0,
  isMissing: true,
};

const textName = ({ mediaType }: Bytes): string => `text/${encodeURIComponent(mediaType)}`;

export function isMissingBytes(error: unknown): boolean {
  return hasCode(error, 'store_unusable') && !!error.details.isMissing;
}

/** What is read from bytes: their facts, in the store, and their text, in the storage. */
export class Extractions {
  readonly #reads = new SingleFlight<StoredExtraction>();

  constructor(private readonly context: FileContext) {}

  /** Reads the bytes, unless that has been done. */
  async ensure(bytes: NamedBytes): Promise<StoredExtraction> {
    const known = await this.context.tree.read((reader) => extractionOf(reader, bytes));
    return known && !known.isMissing ? known : this.#read(bytes);
  }

  /** The text in UTF-8. Text that the storage has lost is read again. */
  async text(bytes: NamedBytes): Promise<Readable> {
    const blobs = await this.context.blobs();
    const stored = async ({ textLength }: StoredExtraction): Promise<Readable | undefined> =>
      textLength > 0 ? blobs.readDerived(bytes.hash, textName(bytes)) : Readable.from([]);
    return (await stored(await this.ensure(bytes))) ?? (await stored(await this.#read(bytes))) ?? Readable.from([]);
  }

  #read(bytes: NamedBytes): Promise<StoredExtraction> {
    return this.#reads.run(extractionId(bytes), async () => {
      const extraction = await this.#extract(bytes).catch((error) =>
        isMissingBytes(error) ? MISSING : Promise.reject(error),
      );
      await this.context.tree.write(SYSTEM, (tx) => record(tx, bytes, extraction));
      return extraction;
    });
  }

  async #extract(bytes: NamedBytes): Promise<StoredExtraction> {
    const [blobs, media] = await Promise.all([this.context.blobs(), this.context.media()]);
    const { text, metadata, ...facts } = await media.extract(mediaFileOf(this.context, bytes));
    if (text !== '') await blobs.putDerived(bytes.hash, textName(bytes), [Buffer.from(text)]);
    return { ...facts, metadata: metadata as StoredExtraction['metadata'], textLength: text.length };
  }
}

/** Stores what was read, and tells the journal of each file that shows it. No file gets a new version. */
async function record(tx: Transaction, bytes: Bytes, extraction: StoredExtraction): Promise<void> {
  const before = await extractionOf(tx, bytes);
  if (JSON.stringify(before) === JSON.stringify(extraction)) return;
  tx.setRecord(EXTRACTION, extractionId(bytes), extraction);
  for (const holder of await tx.holdersOf(bytes.hash)) {
    const fields = holder.variants
      .filter(({ file }) => file && extractionId(file) === extractionId(bytes))
      .map(({ key }) => ({ field: 'file.status', key, from: before?.status ?? 'pending', to: extraction.status }));
    if (fields.length > 0 && (await tx.lineage(holder))) tx.announce(holder, fields);
  }
}
