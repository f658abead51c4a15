import { parseXml } from '../../formats/xml.ts';
import { openCompoundFile } from '../libraries/compound-file.ts';
import { openZip } from '../libraries/zip-file.ts';
import { DOC, DOCX, OOXML, PPT, PPTX, XLS, XLSX } from '../media-types.ts';
import type { LocalFile } from '../plugin.ts';
import { COMPOUND_FILE, typeByName, ZIP } from './detect.ts';

const MAIN_STREAMS = { WordDocument: DOC, Workbook: XLS, Book: XLS, 'PowerPoint Document': PPT };
const MAIN_PARTS = { 'word/document.xml': DOCX, 'xl/workbook.xml': XLSX, 'ppt/presentation.xml': PPTX };
/** What a zip's `mimetype` part may claim. Anything else would let a zip pass for an image or a page. */
const PACKAGE_TYPE = /^application\/(epub\+zip|vnd\.[\w.+-]{1,100}|x-krita)$/;

/** The media type of a zip or a compound file, by its parts. */
export async function typeOfContainer(file: LocalFile): Promise<string> {
  return file.mediaType === ZIP ? typeOfZip(file) : typeOfCompoundFile(file);
}

async function typeOfZip(file: LocalFile): Promise<string> {
  const zip = await openZip(file);
  for await (const claimed of zip.chunks('mimetype')) {
    if (PACKAGE_TYPE.test(claimed.trim())) return claimed.trim().toLowerCase();
    break;
  }
  let declared: string | undefined;
  await parseXml(zip.chunks('[Content_Types].xml'), {
    open(_, { ContentType = '' }) {
      const type = /^([\w./-]{1,120})\.main\+xml$/
        .exec(ContentType.toLowerCase())?.[1]
        ?.replace(/macroenabled.*/, 'macroenabled.12');
      if (type && OOXML.test(type)) declared ??= type;
    },
  });
  if (declared) return declared;
  if (zip.has('META-INF/container.xml') && zip.paths.some((path) => path.endsWith('.opf')))
    return 'application/epub+zip';
  if (zip.has('AndroidManifest.xml')) return 'application/vnd.android.package-archive';
  if (zip.has('META-INF/MANIFEST.MF')) return 'application/java-archive';
  return Object.entries(MAIN_PARTS).find(([path]) => zip.has(path))?.[1] ?? ZIP;
}

function typeOfCompoundFile(file: LocalFile): string {
  const streams = openCompoundFile(file);
  const named = typeByName(file.name) ?? '';
  // Nothing outside the encrypted package says which of the three it is.
  if (streams.has('EncryptedPackage')) return OOXML.test(named) ? named : COMPOUND_FILE;
  if (streams.has('__properties_version1.0')) return 'application/vnd.ms-outlook';
  if (streams.has('VisioDocument')) return 'application/vnd.visio';
  return Object.entries(MAIN_STREAMS).find(([name]) => streams.has(name))?.[1] ?? COMPOUND_FILE;
}
