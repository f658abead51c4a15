import { fileTypeFromBuffer, supportedMimeTypes } from 'file-type';
import { lookup } from 'mime-types';
import { markedEncoding, unmarkedUtf16 } from '../../formats/unicode.ts';
import { PDF, SVG, TEXT, UNKNOWN_TYPE, XML } from '../media-types.ts';

export const ZIP = 'application/zip';
/** The container of the old Office formats, and of the new ones when they are encrypted. */
export const COMPOUND_FILE = 'application/x-cfb';

/** `file-type`'s names that differ from the registered ones. */
const REGISTERED: Record<string, string> = {
  'image/apng': 'image/png',
  'video/vnd.avi': 'video/x-msvideo',
  'audio/x-m4a': 'audio/mp4',
  'application/x-font-ttf': 'font/ttf',
};
/** The signatures that are text. Text that only starts like another one, such as "BM" or "MZ", is no such file. */
const TEXT_SIGNATURES = /^(application\/(pdf|rtf|postscript|eps|pgp-encrypted)|text\/)/;
const XML_ROOTS: Record<string, string> = {
  svg: SVG,
  rss: 'application/rss+xml',
  feed: 'application/atom+xml',
  rdf: 'application/rdf+xml',
  kml: 'application/vnd.google-earth.kml+xml',
  gpx: 'application/gpx+xml',
};
const PROLOGUE = /\s*(?:<\?.*?\?>|<!--.*?-->|<!doctype\s+(?!html)[^>[]*(?:\[.*?\]\s*)?>)/isy;

export function typeByName(name: string): string | undefined {
  return (name.includes('.') && lookup(name)) || undefined;
}

/** The media type that a file's first bytes show. For `ZIP` and `COMPOUND_FILE`, the parts inside may tell more. */
export async function typeOfHead(name: string, head: Buffer): Promise<string> {
  const start = head.toString('hex', 0, 8);
  if (/^504b(0304|0506|0708)/.test(start)) return ZIP;
  if (start === 'd0cf11e0a1b11ae1') return COMPOUND_FILE;
  const named = typeByName(name);
  const text = textOf(head);
  const signed = text !== undefined && markedEncoding(head) ? undefined : await signatureOf(head);
  if (text !== undefined) return signed && TEXT_SIGNATURES.test(signed) ? signed : typeOfText(text, named);
  // Raw photos are TIFF files, which only their names tell apart.
  if (signed === 'image/tiff' && /\.(dng|nef|arw|pef|srw|3fr)$/i.test(name))
    return `image/x-${name.slice(-3).toLowerCase()}`;
  if (signed) return signed;
  if (head.subarray(0, 1024).includes('%PDF-')) return PDF;
  // A name cannot give a type whose signature is missing.
  return named && !TEXT.test(named) && !supportedMimeTypes.has(named) ? named : UNKNOWN_TYPE;
}

async function signatureOf(head: Buffer): Promise<string | undefined> {
  const [mime] = (await fileTypeFromBuffer(head).catch(() => undefined))?.mime.split(';') ?? [];
  if (mime) return REGISTERED[mime] ?? mime.toLowerCase();
  // `file-type` gives up on these when the part that it looks for lies beyond the head.
  const start = head.toString('hex', 0, 8);
  if (/^(49492a00|4d4d002a)/.test(start)) return 'image/tiff';
  return start === '89504e470d0a1a0a' ? 'image/png' : undefined;
}

/** The start as text, right at least in its ASCII characters, or `undefined` for binary content. */
function textOf(head: Buffer): string | undefined {
  const encoding = markedEncoding(head) ?? unmarkedUtf16(head) ?? 'latin1';
  const text = encoding.startsWith('utf-32')
    ? head.toString('latin1', 4).replaceAll('\0', '')
    : new TextDecoder(encoding).decode(head);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what tells binary content from text
  const controls = text.match(/[\0-\x06\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  return controls * (text.includes('\0') ? 1000 : 100) > text.length ? undefined : text;
}

function typeOfText(text: string, named: string | undefined): string {
  const textual = named && TEXT.test(named) ? named : undefined;
  let at = 0;
  for (PROLOGUE.lastIndex = 0; PROLOGUE.test(text); ) at = PROLOGUE.lastIndex;
  const body = text.slice(at).trimStart();
  const root = /^<(?:[\w.-]+:)?([\w.-]+)[\s/>]/.exec(body)?.[1]?.toLowerCase() ?? '';
  const isDeclaredXml = /^\s*<\?xml\s/.test(text);
  if (root === 'html' || /^<!doctype\s+html/i.test(body)) {
    return textual === 'application/xhtml+xml' || (isDeclaredXml && textual !== 'text/html')
      ? 'application/xhtml+xml'
      : 'text/html';
  }
  if (Object.hasOwn(XML_ROOTS, root) && (root === 'svg' || isDeclaredXml)) return XML_ROOTS[root] as string;
  if (isDeclaredXml) return textual && textual !== SVG && XML.test(textual) ? textual : 'application/xml';
  if (/^(head|body|title|script|meta)$/.test(root) && (!textual || textual === 'text/plain')) return 'text/html';
  if (text.startsWith('{\\rtf')) return 'application/rtf';
  if (text === '') return textual && textual !== SVG ? textual : UNKNOWN_TYPE;
  return textual && textual !== SVG ? textual : 'text/plain';
}
