import { Encrypted } from '../../problems.ts';
import type { Findings } from '../findings.ts';
import { withoutBinaryNoise } from './ooxml.ts';

/** The records of [MS-XLS] that matter here. */
const RECORD = {
  formula: 0x06,
  filePass: 0x2f,
  continued: 0x3c,
  sheet: 0x85,
  mulRk: 0xbd,
  sharedStrings: 0xfc,
  labelSst: 0xfd,
  textObject: 0x1b6,
  number: 0x203,
  label: 0x204,
  formulaString: 0x207,
  rk: 0x27e,
};
const [IS_WIDE, HAS_PHONETICS, HAS_RUNS] = [1, 4, 8];
/** A cell's record starts with its row, column and style. */
const CELL_BYTES = 6;

export function readXls(stream: Buffer, findings: Findings): void {
  let strings: string[] = [];
  const write = (value: string | number): void => findings.write(`${withoutBinaryNoise(String(value))}\n`);
  for (const { type, parts } of recordsOf(stream)) {
    const [data = Buffer.alloc(0)] = parts;
    if (type === RECORD.filePass) throw new Encrypted();
    if (type === RECORD.sharedStrings) strings = sharedStrings(new Cursor(parts, 8));
    else if (type === RECORD.sheet) write(new Cursor(parts, 7).characters(data.readUInt8(6)));
    else if (type === RECORD.labelSst) write(strings[data.readUInt32LE(CELL_BYTES)] ?? '');
    else if (type === RECORD.label) write(new Cursor(parts, CELL_BYTES).string());
    else if (type === RECORD.formulaString) write(new Cursor(parts, 0).string());
    else if (type === RECORD.number) write(data.readDoubleLE(CELL_BYTES));
    else if (type === RECORD.formula && data.readUInt16LE(12) !== 0xffff) write(data.readDoubleLE(CELL_BYTES));
    else if (type === RECORD.textObject && parts[1])
      write(new Cursor(parts.slice(1), 0).characters(data.readUInt16LE(10)));
    else if (type === RECORD.rk || type === RECORD.mulRk) {
      for (let at = CELL_BYTES; at + 4 <= data.length; at += 6) write(rkNumber(data.readInt32LE(at)));
    }
  }
}

/** Each record with the ones that continue it. */
function* recordsOf(stream: Buffer): Generator<{ type: number; parts: Buffer[] }> {
  let record = { type: -1, parts: [] as Buffer[] };
  for (let at = 0; at + 4 <= stream.length; ) {
    const [type, end] = [stream.readUInt16LE(at), at + 4 + stream.readUInt16LE(at + 2)];
    if (type !== RECORD.continued) {
      yield record;
      record = { type, parts: [] };
    }
    record.parts.push(stream.subarray(at + 4, end));
    at = end;
  }
  yield record;
}

function sharedStrings(cursor: Cursor): string[] {
  const strings: string[] = [];
  while (cursor.hasMore()) strings.push(cursor.string());
  return strings;
}

/** 30 bits of an integer or of a double, which may be in hundredths. */
function rkNumber(rk: number): number {
  const double = Buffer.alloc(8);
  double.writeInt32LE(rk & ~3, 4);
  return (rk & 2 ? rk >> 2 : double.readDoubleLE()) / (rk & 1 ? 100 : 1);
}

/** Reads across a record's parts. Where characters go on in a new part, a byte first says how wide they now are. */
class Cursor {
  #part = 0;

  constructor(
    private readonly parts: Buffer[],
    private at: number,
  ) {}

  hasMore(): boolean {
    for (let part = this.parts[this.#part]; part && this.at >= part.length; part = this.parts[++this.#part]) {
      this.at -= part.length;
    }
    return this.#part < this.parts.length;
  }

  string(): string {
    return this.characters(this.#integer(2));
  }

  characters(count: number): string {
    let flags = this.#integer(1);
    const trailing = (flags & HAS_RUNS ? 4 * this.#integer(2) : 0) + (flags & HAS_PHONETICS ? this.#integer(4) : 0);
    let text = '';
    for (let part = this.parts[this.#part]; part; part = this.parts[this.#part]) {
      const width = flags & IS_WIDE ? 2 : 1;
      const end = Math.min(part.length, this.at + width * (count - text.length));
      text += part.toString(width === 2 ? 'utf16le' : 'latin1', this.at, end);
      this.at = end;
      if (text.length >= count) break;
      flags = this.#integer(1);
    }
    this.at += trailing;
    return text;
  }

  #integer(size: number): number {
    let value = 0;
    for (let index = 0; index < size && this.hasMore(); index++) {
      value += (this.parts[this.#part]?.[this.at++] ?? 0) * 256 ** index;
    }
    return value;
  }
}
