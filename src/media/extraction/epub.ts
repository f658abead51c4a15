import { posix } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { parseXml } from '../../formats/xml.ts';
import { openZip } from '../libraries/zip-file.ts';
import type { LocalFile } from '../plugin.ts';
import { Encrypted } from '../problems.ts';
import { describeByDublinCore, propertiesIn } from './dublin-core.ts';
import type { Findings } from './findings.ts';
import { writeHtml } from './markup.ts';

export async function readEpub(file: LocalFile, findings: Findings): Promise<void> {
  const zip = await openZip(file);
  const [packagePath] = (await propertiesIn(zip.chunks('META-INF/container.xml'))).get('full-path') ?? [];
  if (!packagePath || !zip.has(packagePath)) throw new Error('the book has no package document');
  describeByDublinCore(findings, await propertiesIn(zip.chunks(packagePath)));

  const pages = new Map<string | undefined, string>();
  const spine: (string | undefined)[] = [];
  await parseXml(zip.chunks(packagePath), {
    open(name, { id, idref, href = '', 'media-type': type = '' }) {
      if (name === 'item' && /html|svg|dtbook/.test(type)) pages.set(id, pathOf(href, posix.dirname(packagePath)));
      if (name === 'itemref') spine.push(idref);
    },
  });
  // Fonts are often listed as encrypted too, which does not keep the text from being read.
  const encrypted = (await propertiesIn(zip.chunks('META-INF/encryption.xml')))
    .get('URI')
    ?.map((uri) => pathOf(uri, '.'));
  for (const path of new Set(spine.map((id) => pages.get(id) ?? ''))) {
    if (encrypted?.includes(path)) throw new Encrypted();
    await writeHtml(zip.chunks(path), findings, true);
  }
}

function pathOf(href: string, folder: string): string {
  return posix.join(folder, percentDecoded(href.replace(/#.*/s, '')));
}
