import { inflateSync } from 'node:zlib';

const MAX_PACKET_BYTES = 4 * 1024 * 1024;
const NEARBY_BYTES = 2000;
const MAX_PACKETS = 200;

/**
 * The document's own XMP packet, for which PDFium has no call. Embedded pictures have packets too, so it is the one
 * that the catalog names; or, where the catalog is compressed, the last that names the program that made the PDF.
 */
export function xmpOfPdf(bytes: Buffer): string {
  const catalog = bytes.lastIndexOf('/Catalog');
  if (catalog >= 0) {
    const object = bytes.toString(
      'latin1',
      Math.max(0, bytes.lastIndexOf(' obj', catalog)),
      bytes.indexOf('endobj', catalog),
    );
    const [, number, generation] = /\/Metadata\s+(\d+)\s+(\d+)\s+R/.exec(object) ?? [];
    if (!number) return '';
    const at = Math.max(...['\n', '\r', ' '].map((gap) => bytes.lastIndexOf(`${gap}${number} ${generation} obj`)));
    return at < 0 ? '' : streamAfter(bytes, at);
  }
  for (let at = bytes.length, count = 0; at > 0 && count < MAX_PACKETS; count++) {
    at = bytes.lastIndexOf('/XML', at - 1);
    const packet = at < 0 ? '' : streamAfter(bytes, at);
    if (packet.includes('pdf:Producer')) return packet;
  }
  return '';
}

function streamAfter(bytes: Buffer, at: number): string {
  const keyword = /stream\r?\n/.exec(bytes.toString('latin1', at, at + NEARBY_BYTES));
  if (!keyword) return '';
  const rest = bytes.subarray(at + keyword.index + keyword[0].length).subarray(0, MAX_PACKET_BYTES);
  const stream = rest.subarray(0, Math.max(0, rest.indexOf('endstream')));
  try {
    return inflateSync(stream, { maxOutputLength: MAX_PACKET_BYTES }).toString();
  } catch {
    return stream.includes('rdf:RDF') ? stream.toString() : '';
  }
}
