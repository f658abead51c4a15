import iconv from 'iconv-lite';

const NAMES: Record<number, string> = { 1200: 'utf-16le', 10000: 'macintosh', 32768: 'macintosh', 65001: 'utf-8' };

/** Decodes by the number of a Windows code page. An unknown one is read as Western. */
export function decodeCodePage(bytes: Buffer, codePage: number): string {
  const name = NAMES[codePage] ?? `cp${codePage}`;
  return iconv.decode(bytes, iconv.encodingExists(name) ? name : 'cp1252');
}
