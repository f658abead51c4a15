import { Readable } from 'node:stream';
import yauzl from 'yauzl';

const MAX_ENTRIES = 20_000;

/** Bytes that can be read in any order. `end` does not count. */
export interface ZipSource {
  readonly size: number;
  chunks(start: number, end: number): AsyncIterable<Uint8Array>;
}

class SourceReader extends yauzl.RandomAccessReader {
  constructor(private readonly source: ZipSource) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.source.chunks(start, end), { objectMode: false });
  }
}

/** A zip archive whose parts are found by path, in any case. */
export class ZipArchive {
  private constructor(
    private readonly archive: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(source: ZipSource, maxEntries = MAX_ENTRIES): Promise<ZipArchive> {
    const archive = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, {
      autoClose: false,
    });
    if (archive.entryCount > maxEntries) throw new Error('it has too many parts');
    const entries = new Map<string, yauzl.Entry>();
    for await (const entry of archive.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    return new ZipArchive(archive, entries);
  }

  /** In lower case. */
  get paths(): string[] {
    return [...this.entries.keys()];
  }

  /** An upper bound: reading fails for a part that is larger than it says. */
  get unpackedSize(): number {
    return [...this.entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** The bytes of a part. A part that is missing is empty. */
  async *bytes(path: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path.toLowerCase());
    if (entry) yield* await this.archive.openReadStreamPromise(entry);
  }

  /** The text of a part, which is UTF-8 unless it has the mark of UTF-16. A part that is missing is empty. */
  async *chunks(path: string): AsyncGenerator<string> {
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for await (const chunk of this.bytes(path)) {
      decoder ??= new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[chunk.toString('hex', 0, 2) as string]);
      yield decoder.decode(chunk, { stream: true });
    }
  }
}
