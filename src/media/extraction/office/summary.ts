import { type Findings, keywordsIn } from '../findings.ts';
import { decodeCodePage } from '../windows-code-pages.ts';

const IDS = { codePage: 1, title: 2, author: 4, keywords: 5, comments: 6, pages: 14 };
const TYPES = { int16: 2, int32: 3, string: 30, wideString: 31 };
const SECTION_OFFSET_AT = 44;
const MAX_PROPERTIES = 100;

/** Reads a compound file's summary, a property set of [MS-OLEPS]. A damaged one costs nothing but itself. */
export function describeBySummary(findings: Findings, stream: Buffer | undefined): void {
  if (!stream) return;
  try {
    const section = stream.subarray(stream.readUInt32LE(SECTION_OFFSET_AT));
    const values = new Map<number, Buffer>();
    for (let index = 0; index < Math.min(section.readUInt32LE(4), MAX_PROPERTIES); index++) {
      values.set(section.readUInt32LE(8 + 8 * index), section.subarray(section.readUInt32LE(12 + 8 * index)));
    }
    const typed = (id: number, type: number): Buffer | undefined =>
      values.get(id)?.readUInt16LE(0) === type ? values.get(id)?.subarray(4) : undefined;
    const codePage = typed(IDS.codePage, TYPES.int16)?.readUInt16LE(0) ?? 1252;
    const text = (id: number): string | undefined => {
      const [narrow, wide] = [typed(id, TYPES.string), typed(id, TYPES.wideString)];
      const decoded = narrow
        ? decodeCodePage(narrow.subarray(4, 4 + narrow.readUInt32LE(0)), codePage)
        : wide?.toString('utf16le', 4, 4 + 2 * wide.readUInt32LE(0));
      return decoded?.split('\0')[0];
    };
    findings.pages = typed(IDS.pages, TYPES.int32)?.readInt32LE(0);
    const [title, author, description] = [IDS.title, IDS.author, IDS.comments].map(text);
    findings.describe({ title, author, description, keywords: keywordsIn(text(IDS.keywords)) });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}
