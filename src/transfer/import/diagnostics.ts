import { type ErrorCode, FoldexError } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';

const KEPT = 100;
const SHOWN = 10;
const EXAMPLES = 3;

/** A place in the input. Line 0 is the file as a whole. */
export interface Spot {
  readonly file: number;
  readonly line: number;
}

/** Refuses a file that cannot be read on. The import adds the file's name. */
export function unreadable(message: string, line = 0): FoldexError {
  return new FoldexError('invalid_file', message, { line });
}

export function requireImportable(bytes: number): void {
  if (bytes <= LIMITS.importBytes) return;
  const limit = `${LIMITS.importBytes / 1024 ** 3} GB`;
  throw new FoldexError('too_large', `An import takes up to ${limit}, counted unpacked. Split the file.`);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A count of like things, with the first few of them. */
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

/** Collects what is wrong with an import, and what is worth a warning, so that all is reported together. */
export class Findings {
  readonly #faults: (Spot & { code: ErrorCode; message: string })[] = [];
  readonly #warnings = new Map<string, Examples>();
  #faultCount = 0;

  constructor(private readonly fileNames: readonly string[]) {}

  where({ file, line }: Spot): string {
    const name = this.fileNames[file] ?? '';
    if (line === 0) return name;
    return this.fileNames.length > 1 ? `${name}, line ${line}` : `line ${line}`;
  }

  fault(spot: Spot, message: string, code: ErrorCode = 'invalid_file'): void {
    if (this.#faultCount++ < KEPT) this.#faults.push({ ...spot, code, message });
  }

  /** Notes a refusal as a fault of that place. */
  refusal(spot: Spot, error: unknown): void {
    if (!(error instanceof FoldexError) || error.code === 'store_unavailable') throw error;
    const line = typeof error.details.line === 'number' && error.details.line > 0 ? error.details.line : spot.line;
    this.fault({ ...spot, line }, error.message, error.code);
  }

  /** Warnings with one `message` become one, with a few of their places. */
  warn(spot: Spot, message: string, example?: string): void {
    const examples = this.#warnings.get(message) ?? new Examples();
    this.#warnings.set(message, examples);
    examples.add(() => [this.where(spot), example].filter(Boolean).join(': '));
  }

  get warnings(): string[] {
    return [...this.#warnings].map(([message, examples]) => `${message} (${examples}).`);
  }

  requireNoFaults(): void {
    if (this.#faultCount === 0) return;
    const faults = this.#faults.toSorted((a, b) => a.file - b.file || a.line - b.line);
    const lines = faults.slice(0, SHOWN).map((fault) => `${this.where(fault)}: ${fault.message}`);
    if (this.#faultCount > SHOWN) lines.push(`and ${counted(this.#faultCount - SHOWN, 'more fault')}.`);
    const code = faults.find((fault) => fault.code === 'forbidden' || fault.code === 'too_large')?.code;
    const message = ['Nothing was imported:', ...lines].join(lines.length > 1 ? '\n  ' : ' ');
    throw new FoldexError(code ?? 'invalid_file', message, {
      count: this.#faultCount,
      errors: faults.map(({ file, line, code, message }) => ({ file: this.fileNames[file], line, code, message })),
    });
  }
}
