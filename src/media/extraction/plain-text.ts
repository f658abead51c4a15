import { closeSync, openSync, readSync } from 'node:fs';
import iconv from 'iconv-lite';
import { markedEncoding, unmarkedUtf16 } from '../../formats/unicode.ts';
import type { LocalFile } from '../plugin.ts';
import type { Findings } from './findings.ts';

const SAMPLE_BYTES = 64 * 1024;
/** The detector's confidence, out of 100, from which a guess needs no warning although another one is near. */
const LIKELY = 25;
/** Markup is read this far, however little text it has given. */
const MARKUP_BYTES = 64 * 1024 * 1024;

export function headOf({ path, size }: LocalFile, length: number): Buffer {
  const head = Buffer.allocUnsafe(Math.min(size, length));
  const descriptor = openSync(path, 'r');
  try {
    return head.subarray(0, readSync(descriptor, head, 0, head.length, 0));
  } finally {
    closeSync(descriptor);
  }
}

export async function readPlainText(file: LocalFile, findings: Findings): Promise<void> {
  findings.write(await decode(headOf(file, 4 * (findings.limits.textLength + 2)), findings));
}

/** The source of a page or an XML file, in the encoding that it declares. */
export function markupOf(file: LocalFile, findings: Findings): Promise<string> {
  const bytes = headOf(file, MARKUP_BYTES);
  if (bytes.length < file.size) findings.problem = `Only the first ${MARKUP_BYTES} bytes were read.`;
  const declaration = /<(?:\?xml[^>]{0,200}encoding|meta[^>]{0,200}charset)\s*=\s*["']?([\w-]+)/i;
  return decode(bytes, findings, declaration.exec(bytes.toString('latin1', 0, 4096))?.[1]);
}

/** Decodes by the byte-order mark, else as UTF-8 where it is that, else as `declared`, else by a guess. */
async function decode(bytes: Buffer, findings: Findings, declared?: string): Promise<string> {
  const unicode = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  if (unicode) return iconv.decode(bytes, unicode);
  if (bytes.includes('\x1b$B') && !bytes.some((byte) => byte > 127))
    return new TextDecoder('iso-2022-jp').decode(bytes);
  const utf8 = new TextDecoder().decode(bytes, { stream: true });
  const faults = countOf(utf8, /\ufffd/g);
  if (faults === 0 || faults * 5 < countOf(utf8, /[^\p{ASCII}\ufffd]/gu)) return utf8;
  if (declared && !/^utf/i.test(declared) && iconv.encodingExists(declared)) {
    // As in browsers, these names mean the Windows set that extends them.
    return iconv.decode(bytes, /^(iso-?8859-1|latin1|(us-)?ascii)$/i.test(declared) ? 'windows-1252' : declared);
  }
  const from = Math.max(0, bytes.findIndex((byte) => byte > 127) - 1000);
  const { guessCodePage } = await import('../../formats/code-page.ts');
  const { encoding, isClear, choices } = guessCodePage(bytes.subarray(from, from + SAMPLE_BYTES));
  const isLikely = isClear || (choices[0]?.confidence ?? 0) >= LIKELY;
  if (!isLikely) findings.problem = `The text's encoding is unclear. It was read as ${encoding}.`;
  return iconv.decode(bytes, encoding);
}

function countOf(text: string, pattern: RegExp): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}
