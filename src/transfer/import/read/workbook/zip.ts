import { Readable } from 'node:stream';
import { Parser } from 'htmlparser2';
import yauzl from 'yauzl';
import { FoldexError } from '../../../../common/errors.ts';
import type { ScratchFile } from '../../../storage/scratch-file.ts';
import { invalidFile, requireImportSize } from '../../diagnostics.ts';

/** Receives the elements of an XML document, named without their namespace prefix. */
export interface XmlHandler {
  open?(name: string, attributes: Record<string, string>): void;
  /** `text` is the character data since the last opening tag. */
  close?(name: string, text: string): void;
}

class ScratchReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: ScratchFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.file.chunks(start, end), { objectMode: false });
  }
}

/** A zip archive of XML parts. */
export class Zip {
  private constructor(
    private readonly archive: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(file: ScratchFile): Promise<Zip> {
    try {
      const archive = await yauzl.fromRandomAccessReaderPromise(new ScratchReader(file), file.size, {
        autoClose: false,
      });
      const entries = new Map<string, yauzl.Entry>();
      let size = 0;
      for await (const entry of archive.eachEntry()) {
        // Reading fails for an entry that is larger than it says.
        size += entry.uncompressedSize;
        requireImportSize(size);
        entries.set(entry.fileName.toLowerCase(), entry);
      }
      return new Zip(archive, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Parses a part, and pauses after each chunk. A part that is missing has no elements. */
  async *steps(path: string, { open, close }: XmlHandler): AsyncGenerator<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    let text = '';
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    const handler = {
      onopentag(name: string, attributes: Record<string, string>): void {
        text = '';
        open?.(local(name), attributes);
      },
      ontext(piece: string): void {
        text += piece;
      },
      onclosetag: (name: string): void => close?.(local(name), text),
    };
    const parser = new Parser(handler, { xmlMode: true });
    try {
      const decoder = new TextDecoder();
      for await (const chunk of await this.archive.openReadStreamPromise(entry)) {
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.end();
    } catch (error) {
      throw damaged(error);
    }
    yield;
  }

  async parse(path: string, handler: XmlHandler): Promise<void> {
    for await (const _ of this.steps(path, handler));
  }
}

function damaged(error: unknown): FoldexError {
  if (error instanceof FoldexError) return error;
  return invalidFile(`The workbook is damaged or cut short (${(error as Error).message}). Save it again.`);
}
