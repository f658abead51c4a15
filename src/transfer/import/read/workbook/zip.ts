import { Readable } from 'node:stream';
import { Parser } from 'htmlparser2';
import yauzl from 'yauzl';
import { FoldexError } from '../../../../common/errors.ts';
import type { ScratchFile } from '../../../storage/scratch-file.ts';
import { invalidFile, requireImportSize } from '../../diagnostics.ts';

const MAX_ENTRIES = 20_000;
const MAX_XML_DEPTH = 200;
/** The elements of which a part has many. Their handlers keep little once each has ended. */
const RECORDS = /(^|[:-])(row|si|xf|dxf|style|cellStyle|mergeCell|hyperlink|definedName|conditionalFormatting)$/;
/** The most XML between the ends of two such elements. */
const MAX_RECORD_LENGTH = 32 * 1024 * 1024;

/** Receives the elements of an XML document, named without their namespace prefix. */
export interface XmlHandler {
  open?(name: string, attributes: Record<string, string>): void;
  text?(piece: string): void;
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
        if (entries.size > MAX_ENTRIES) throw new Error('it has too many parts');
      }
      return new Zip(archive, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** The text of a part. A part that is missing is empty. */
  async *chunks(path: string): AsyncGenerator<string> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    try {
      const decoder = new TextDecoder();
      for await (const chunk of await this.archive.openReadStreamPromise(entry))
        yield decoder.decode(chunk, { stream: true });
    } catch (error) {
      throw damaged(error);
    }
  }

  /** Parses a part, and pauses after each chunk. */
  async *steps(path: string, { open, text: onText, close }: XmlHandler): AsyncGenerator<void> {
    let [text, depth, openLength] = ['', 0, 0];
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    const handler = {
      onopentag(name: string, attributes: Record<string, string>): void {
        text = '';
        if (++depth > MAX_XML_DEPTH) throw damaged(new Error('its XML nests too deeply'));
        open?.(local(name), attributes);
      },
      ontext(piece: string): void {
        text += piece;
        onText?.(piece);
      },
      onclosetag(name: string): void {
        depth -= 1;
        if (RECORDS.test(name)) openLength = 0;
        close?.(local(name), text);
      },
    };
    const parser = new Parser(handler, { xmlMode: true });
    for await (const chunk of this.chunks(path)) {
      openLength += chunk.length;
      if (openLength > MAX_RECORD_LENGTH) throw damaged(new Error('a row is too long'));
      parser.write(chunk);
      yield;
    }
    parser.end();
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
