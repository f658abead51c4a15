import { parseXml } from '../../../formats/xml.ts';
import { openZip } from '../../libraries/zip-file.ts';
import type { LocalFile } from '../../plugin.ts';
import { Encrypted } from '../../problems.ts';
import { propertiesIn } from '../dublin-core.ts';
import type { Findings } from '../findings.ts';

const PARAGRAPH = /^[ph]$/;
const UNSEEN = /^(tracked-changes|binary-data|note-citation|ruby-text|creator|date|creator-initials)$/;

export async function readOpenDocument(file: LocalFile, findings: Findings): Promise<void> {
  const zip = await openZip(file);
  if ((await propertiesIn(zip.chunks('META-INF/manifest.xml'))).has('algorithm-name')) throw new Encrypted();
  if (!zip.has('content.xml')) throw new Error('the document has no content');
  const meta = await propertiesIn(zip.chunks('meta.xml'));
  findings.describe({
    title: meta.get('title')?.[0],
    author: (meta.get('initial-creator') ?? meta.get('creator'))?.[0],
    keywords: meta.get('keyword'),
    description: meta.get('description')?.[0],
  });
  findings.pages = Number(meta.get('page-count')?.[0]);

  // A text's headers and footers are among its styles. Those of slides and sheets are placeholders.
  const hasHeaders = /\.(text|writer)/.test(file.mediaType);
  const embedded = zip.paths.filter((path) => path.endsWith('/content.xml'));
  let [paragraphs, unseen, slides] = [0, 0, 0];
  for (const path of ['content.xml', ...(hasHeaders ? ['styles.xml'] : []), ...embedded]) {
    await parseXml(zip.chunks(path), {
      open(element, attributes) {
        if (UNSEEN.test(element)) unseen++;
        if (PARAGRAPH.test(element) && paragraphs++ > 0) findings.write('\n');
        if (element === 'page' && path === 'content.xml') findings.pages = ++slides;
        if (element === 'table' && file.mediaType.includes('spreadsheet'))
          findings.write(`${attributes['table:name'] ?? ''}\n`);
        if (/^(s|tab|tab-stop|line-break|title|desc)$/.test(element) && paragraphs > 0) findings.write(' ');
      },
      text(piece) {
        if (paragraphs > 0 && unseen === 0) findings.write(piece);
      },
      close(element) {
        if (UNSEEN.test(element)) unseen--;
        if (PARAGRAPH.test(element)) paragraphs--;
        if (/^(p|h|title|desc)$/.test(element)) findings.write('\n');
      },
    });
  }
}
