import { DOC, FONT, OOXML, OPEN_DOCUMENT, PDF, PPT, SVG, TEXT, XLS, XML } from '../media-types.ts';
import type { LocalFile } from '../plugin.ts';
import type { Findings } from './findings.ts';

export type Read = (file: LocalFile, findings: Findings) => Promise<void> | void;

/** Foldex's own extractors. The first that matches is used, and only then loaded. */
const EXTRACTORS: [RegExp | string[], () => Promise<Read>][] = [
  [[PDF], async () => (await import('./pdf.ts')).readPdf],
  [[SVG], async () => (await import('./image.ts')).readSvg],
  [/^image\//, async () => (await import('./image.ts')).readImage],
  [FONT, async () => (await import('./font.ts')).readFont],
  [OOXML, async () => (await import('./office/ooxml.ts')).readOoxml],
  [OPEN_DOCUMENT, async () => (await import('./office/open-document.ts')).readOpenDocument],
  [[DOC, XLS, PPT, 'application/x-cfb'], async () => (await import('./office/binary-office.ts')).readBinaryOffice],
  [['application/epub+zip'], async () => (await import('./epub.ts')).readEpub],
  [['application/rtf'], async () => (await import('./rtf.ts')).readRtf],
  [['text/html', 'application/xhtml+xml'], async () => (await import('./markup.ts')).readHtml],
  [XML, async () => (await import('./markup.ts')).readXml],
  [TEXT, async () => (await import('./plain-text.ts')).readPlainText],
];

export function builtInExtractor(mediaType: string): (() => Promise<Read>) | undefined {
  return EXTRACTORS.find(([types]) => (Array.isArray(types) ? types.includes(mediaType) : types.test(mediaType)))?.[1];
}
