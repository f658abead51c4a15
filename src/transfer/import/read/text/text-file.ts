import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { FoldexError, quote } from '../../../../common/errors.ts';
import { guessCodePage } from '../../../../formats/code-page.ts';
import { markedEncoding, unmarkedUtf16 } from '../../../../formats/unicode.ts';
import type { ScratchFile } from '../../../storage/scratch-file.ts';
import { invalidFile } from '../../diagnostics.ts';

const SAMPLE_BYTES = 64 * 1024;
/** Longer than the backup line of the largest possible folder. */
export const MAX_LINE_LENGTH = 128 * 1024 * 1024;

export interface Line {
  readonly line: number;
  readonly text: string;
}

/** Reads the lines that are not blank from the start, in batches, each time that it is called. */
export type Lines = () => AsyncIterable<Line[]>;

/** A file as text, whatever its encoding, with `\n` for every line end. */
export class TextFile {
  constructor(
    private readonly file: ScratchFile,
    readonly encoding: string,
    /** A decoded word that shows the user the result, set only when the encoding was guessed. */
    readonly example?: string,
  ) {}

  /** Detects the encoding. A byte-order mark takes precedence over the `given` one. */
  static async open(file: ScratchFile, given?: string): Promise<TextFile> {
    if (given !== undefined && !iconv.encodingExists(given)) {
      const cure = 'Use a name such as utf-8, windows-1250 or shift_jis.';
      throw new FoldexError('invalid_request', `There is no encoding ${quote(given)}. ${cure}`);
    }
    const head = file.read(0, 4096);
    const encoding = markedEncoding(head) ?? given?.toLowerCase().replace(/^utf8$/, 'utf-8') ?? unmarkedUtf16(head);
    if (encoding && encoding !== 'utf-8') return new TextFile(file, encoding);
    if (await isAllUtf8(file)) return new TextFile(file, 'utf-8');
    const sample = await legacyLines(file, !!encoding);
    const guessed = codePageOf(sample);
    return new TextFile(file, guessed, exampleOf(iconv.decode(sample, guessed)));
  }

  async *chunks(): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(this.encoding);
    let wasReturn = false;
    for await (const bytes of this.file.chunks()) {
      const text: string = decoder.write(bytes);
      yield text.slice(wasReturn && text.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
      wasReturn = text.endsWith('\r');
    }
    if (decoder.end()) throw invalidFile('The file ends in the middle of a character. Copy or save it again.');
  }

  /** Whether `head` is the whole text. */
  get fitsHead(): boolean {
    return this.file.size <= SAMPLE_BYTES;
  }

  get bytes(): number {
    return this.file.size;
  }

  /** The beginning of the text. */
  head(): string {
    return iconv.decode(this.file.read(0, SAMPLE_BYTES), this.encoding).replace(/\r\n?/g, '\n');
  }

  /** The lines that are not blank, in batches. */
  async *lines(): AsyncGenerator<Line[]> {
    let [rest, line] = ['', 0];
    const numbered = (texts: string[]): Line[] =>
      texts.map((text) => ({ line: ++line, text: withoutColours(text) })).filter(({ text }) => /\S/.test(text));
    for await (const chunk of this.chunks()) {
      const texts = chunk.split('\n');
      texts[0] = rest + texts[0];
      rest = texts.pop() ?? '';
      if (rest.length > MAX_LINE_LENGTH) throw invalidFile('The line is too long to be a folder.', line + 1);
      yield numbered(texts);
    }
    yield numbered([rest]);
  }
}

/** Drops the escape sequences with which a terminal colours text. */
export function withoutColours(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they start with the escape character
  return text.includes('\x1b') ? text.replace(/\x1b\[[\d;]{0,40}[mK]/g, '') : text;
}

/** The code page of lines that are not Unicode. It refuses to choose between readings that are about as likely. */
function codePageOf(sample: Buffer): string {
  const { encoding, isClear, choices } = guessCodePage(sample);
  if (isClear) return encoding;
  const examples = choices.slice(0, 4).map(({ encoding, text }) => `${encoding} reads ${exampleOf(text)}`);
  throw invalidFile(
    `The file is not UTF-8, and its encoding is unclear: ${examples.join(', ')}. Name it with --encoding, or save the file as UTF-8.`,
  );
}

/** The first word that is not ASCII. */
function exampleOf(text: string): string {
  return quote(text.match(/[^\s,;"]{0,20}\P{ASCII}[^\s,;"]{0,20}/u)?.[0] ?? '');
}

async function isAllUtf8(file: ScratchFile): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of file.chunks()) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** A sample of the lines that are not UTF-8. A file that is UTF-8 for the most part is refused. */
async function legacyLines(file: ScratchFile, isDeclared: boolean): Promise<Buffer> {
  if (file.read(0, 1024).some((byte) => byte < 9)) throw notText();
  const legacy: Buffer[] = [];
  let [firstLine, size, utf8Words, legacyWords] = [0, 0, 0, 0];
  for await (const batch of new TextFile(file, 'latin1').lines()) {
    for (const { line, text } of batch) {
      const bytes = Buffer.from(`${text.slice(0, SAMPLE_BYTES)}\n`, 'latin1');
      if (isAscii(bytes)) continue;
      const runs = (bytes.toString('latin1').match(/[\x80-\xff]+/g) ?? []).map((context) =>
        Buffer.from(context, 'latin1'),
      );
      const valid = runs.filter((context) => isUtf8(context)).length;
      [utf8Words, legacyWords] = [utf8Words + valid, legacyWords + runs.length - valid];
      if (valid === runs.length || size > SAMPLE_BYTES) continue;
      firstLine ||= line;
      size += bytes.length;
      legacy.push(bytes);
    }
  }
  if (!isDeclared && utf8Words * 3 < legacyWords) return Buffer.concat(legacy);
  const cure = 'Retype the damaged character, or name the encoding of the whole file with --encoding.';
  throw invalidFile(`The file is UTF-8, but this line has bytes of another encoding. ${cure}`, firstLine);
}

export function notText(): FoldexError {
  return invalidFile('This is neither text nor a workbook. Save it as CSV, xlsx or JSON.');
}
