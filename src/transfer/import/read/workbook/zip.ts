import { FoldexError } from '../../../../common/errors.ts';
import { type XmlHandler, xmlParser } from '../../../../formats/xml.ts';
import { ZipArchive } from '../../../../formats/zip.ts';
import type { ScratchFile } from '../../../storage/scratch-file.ts';
import { invalidFile, requireImportSize } from '../../diagnostics.ts';

/** The elements of which a part has many. Their handlers keep little once each has ended. */
const RECORDS = /(^|[:-])(row|si|xf|dxf|style|cellStyle|mergeCell|hyperlink|definedName|conditionalFormatting)$/;
/** The most XML between the ends of two such elements. */
const MAX_RECORD_LENGTH = 32 * 1024 * 1024;

/** A workbook's zip archive of XML parts, within the bounds of an import. */
export class Zip {
  private constructor(private readonly archive: ZipArchive) {}

  static async open(file: ScratchFile): Promise<Zip> {
    try {
      const archive = await ZipArchive.open(file);
      requireImportSize(archive.unpackedSize);
      return new Zip(archive);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.archive.has(path);
  }

  /** The text of a part. A part that is missing is empty. */
  async *chunks(path: string): AsyncGenerator<string> {
    try {
      yield* this.archive.chunks(path);
    } catch (error) {
      throw damaged(error);
    }
  }

  /** Parses a part, and pauses after each chunk. */
  async *steps(path: string, handler: XmlHandler): AsyncGenerator<void> {
    let openLength = 0;
    const close = (name: string, text: string): void => {
      if (RECORDS.test(name)) openLength = 0;
      handler.close?.(name, text);
    };
    const parser = xmlParser({ ...handler, close }, damaged);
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
