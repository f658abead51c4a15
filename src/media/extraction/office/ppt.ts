import type { Findings } from '../findings.ts';

/** The records of [MS-PPT] that matter here. */
const RECORD = {
  document: 1000,
  slide: 1006,
  notes: 1008,
  slidePersist: 1011,
  wideText: 4000,
  narrowText: 4008,
  slideList: 4080,
  persistDirectory: 6002,
};
const HEADER_BYTES = 8;
const MAX_DEPTH = 32;
/** The `instance` of the lists of slides and of masters. */
const [SLIDES, MASTERS] = [0, 1];

interface PptRecord {
  readonly type: number;
  readonly instance: number;
  readonly isContainer: boolean;
  readonly data: Buffer;
}

export function readPpt(stream: Buffer, findings: Findings): void {
  let slides = 0;
  const visit = ({ type, instance, isContainer, data }: PptRecord, depth: number): void => {
    if (type === RECORD.wideText) findings.write(`${data.toString('utf16le')}\n`);
    if (type === RECORD.narrowText) findings.write(`${data.toString('latin1')}\n`);
    if (!isContainer || depth > MAX_DEPTH || (type === RECORD.slideList && instance === MASTERS)) return;
    for (const child of recordsIn(data)) {
      if (type === RECORD.slideList && instance === SLIDES && child.type === RECORD.slidePersist)
        findings.pages = ++slides;
      visit(child, depth + 1);
    }
  };
  for (const offset of liveOffsets(stream)) {
    const [record] = recordsIn(stream.subarray(offset));
    if (record && [RECORD.document, RECORD.slide, RECORD.notes].includes(record.type)) visit(record, 0);
  }
}

/** Where the newest version of each object is. A quick save appends new versions, and leaves the old ones in place. */
function liveOffsets(stream: Buffer): Set<number> {
  const offsets = new Map<number, number>();
  for (const { type, data } of recordsIn(stream)) {
    for (let at = 0; type === RECORD.persistDirectory && at + 4 <= data.length; ) {
      const entry = data.readUInt32LE(at);
      at += 4;
      for (let index = 0; index < entry >>> 20; index++, at += 4)
        offsets.set((entry & 0xfffff) + index, data.readUInt32LE(at));
    }
  }
  if (offsets.size === 0) throw new Error('the presentation has no directory');
  return new Set(offsets.values());
}

function* recordsIn(bytes: Buffer): Generator<PptRecord> {
  for (let at = 0; at + HEADER_BYTES <= bytes.length; ) {
    const [options, end] = [bytes.readUInt16LE(at), at + HEADER_BYTES + bytes.readUInt32LE(at + 4)];
    const data = bytes.subarray(at + HEADER_BYTES, end);
    yield { type: bytes.readUInt16LE(at + 2), instance: options >> 4, isContainer: (options & 15) === 15, data };
    at = end;
  }
}
