import { type ErrorCode, FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';

const MAX_FAULTS = 100;
const FAULTS_IN_MESSAGE = 10;
const EXAMPLES = 3;

export const SEVERAL_PARENTS = 'Folders with several parents were put below the first';

/** A line of one of the imported files. Line 0 means the whole file. */
export interface SourceLocation {
  readonly file: number;
  readonly line: number;
}

/** The error for a file or line that cannot be read. The import adds the file's name. */
export function invalidFile(message: string, line = 0): FoldexError {
  return new FoldexError('invalid_file', message, { line });
}

export function requireImportSize(bytes: number): void {
  if (bytes <= LIMITS.importBytes) return;
  const limit = `${LIMITS.importBytes / 1024 ** 3} GB`;
  throw new FoldexError('too_large', `An import takes up to ${limit}, counted unpacked. Split the file.`);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Counts occurrences, and keeps a description of the first three. */
export class Examples {
  count = 0;
  readonly #texts: string[] = [];

  add(describe: () => string): void {
    if (this.count++ < EXAMPLES) this.#texts.push(describe());
  }

  toString(): string {
    const rest = this.count - this.#texts.length;
    return [...this.#texts, ...(rest > 0 ? [`and ${rest.toLocaleString('en')} more`] : [])].join('; ');
  }
}

/** Collects the faults and warnings of an import, so that they are reported together. */
export class Diagnostics {
  readonly #faults: (SourceLocation & { code: ErrorCode; message: string })[] = [];
  readonly #warnings = new Map<string, Examples>();
  #faultCount = 0;

  constructor(private readonly fileNames: readonly string[]) {}

  where({ file, line }: SourceLocation): string {
    const name = this.fileNames[file] ?? '';
    if (line === 0) return name;
    return this.fileNames.length > 1 ? `${name}, line ${line}` : `line ${line}`;
  }

  fault(location: SourceLocation, message: string, code: ErrorCode = 'invalid_file'): void {
    if (this.#faultCount++ < MAX_FAULTS) this.#faults.push({ ...location, code, message });
  }

  /** Records a `FoldexError` as a fault at `location`. Outages and other errors are thrown again. */
  refusal(location: SourceLocation, error: unknown): void {
    if (!(error instanceof FoldexError) || error.code === 'store_unavailable') throw error;
    const line = typeof error.details.line === 'number' && error.details.line > 0 ? error.details.line : location.line;
    this.fault({ ...location, line }, error.message, error.code);
  }

  /** Warnings with the same `message` are merged, and list their first few locations. */
  warn(location: SourceLocation, message: string, example?: string): void {
    const examples = this.#warnings.get(message) ?? new Examples();
    this.#warnings.set(message, examples);
    examples.add(() => [this.where(location), example].filter(Boolean).join(': '));
  }

  get warnings(): string[] {
    return [...this.#warnings].map(([message, examples]) => `${message} (${examples}).`);
  }

  requireNoFaults(): void {
    if (this.#faultCount === 0) return;
    const faults = this.#faults.toSorted((a, b) => a.file - b.file || a.line - b.line);
    const lines = faults.slice(0, FAULTS_IN_MESSAGE).map((fault) => `${this.where(fault)}: ${fault.message}`);
    if (this.#faultCount > FAULTS_IN_MESSAGE)
      lines.push(`and ${counted(this.#faultCount - FAULTS_IN_MESSAGE, 'more fault')}.`);
    const code = faults.find((fault) => fault.code === 'forbidden' || fault.code === 'too_large')?.code;
    const message = ['Nothing was imported:', ...lines].join(lines.length > 1 ? '\n  ' : ' ');
    throw new FoldexError(code ?? 'invalid_file', message, {
      count: this.#faultCount,
      errors: faults.map(({ file, line, code, message }) => ({ file: this.fileNames[file], line, code, message })),
    });
  }
}
