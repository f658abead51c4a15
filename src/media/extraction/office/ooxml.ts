import { parseXml } from '../../../formats/xml.ts';
import type { ZipArchive } from '../../../formats/zip.ts';
import { openZip } from '../../libraries/zip-file.ts';
import type { LocalFile } from '../../plugin.ts';
import { Encrypted } from '../../problems.ts';
import { propertiesIn } from '../dublin-core.ts';
import { type Findings, keywordsIn } from '../findings.ts';
import { headOf } from '../plain-text.ts';

const SLIDE = /^ppt\/slides\/[^/]+\.xml$/;
/** The parts that hold text, in the order in which they are read. Masters and layouts hold only placeholders. */
const TEXT_PARTS = [
  /^word\/document\d*\.xml$/,
  /^word\/(footnotes|endnotes|header|footer|comments)\d*\.xml$/,
  SLIDE,
  /^xl\/(workbook|sharedstrings)\.xml$/,
  /^xl\/worksheets\/[^/]+\.xml$/,
  /^(ppt\/(notesslides|comments)\/[^/]+|xl\/(comments\d*|comments\/[^/]+|drawings\/[^/]+))\.xml$/,
  /^\w+\/(diagrams\/data|charts\/chart)\d*\.xml$/,
];
/** Text that is deleted, repeated for older programs, or a reading aid. */
const UNSEEN = /^(Fallback|del|moveFrom|rPh|rt|pPr)$/;
const LINE_ENDS = /^(p|br|cr|si|row|comment|text|txbxContent)$/;

/** Word, Excel and PowerPoint since 2007. A word may span several runs, so only paragraphs and cells part words. */
export async function readOoxml(file: LocalFile, findings: Findings): Promise<void> {
  if (headOf(file, 2).toString('hex') === 'd0cf') throw new Encrypted();
  const zip = await openZip(file);
  const core = await propertiesIn(zip.chunks('docProps/core.xml'));
  const [title, author, description, keywords] = ['title', 'creator', 'description', 'keywords'].map(
    (key) => core.get(key)?.[0],
  );
  findings.describe({ title, author, description, keywords: keywordsIn(keywords) });
  const paths = zip.paths.sort(new Intl.Collator('en', { numeric: true }).compare);
  findings.pages =
    paths.filter((path) => SLIDE.test(path)).length ||
    Number((await propertiesIn(zip.chunks('docProps/app.xml'))).get('Pages')?.[0]);
  for (const part of TEXT_PARTS) {
    for (const path of paths.filter((path) => part.test(path))) await writePart(zip, path, findings);
  }
}

function writePart(zip: ZipArchive, path: string, { write }: Findings): Promise<void> {
  let [unseen, cellType, isLeaf] = [0, '', false];
  return parseXml(zip.chunks(path), {
    open(element, { t = '', name, descr }) {
      isLeaf = true;
      if (UNSEEN.test(element)) unseen++;
      if (unseen > 0) return;
      if (element === 'c') cellType = t;
      else if (element === 'sheet' && name) write(`${name}\n`);
      else if (element === 'docPr' && descr) write(`\n${descr}\n`);
      else if (element === 'txbxContent') write('\n');
    },
    close(element, text) {
      const own = isLeaf ? text : '';
      isLeaf = false;
      if (UNSEEN.test(element)) unseen--;
      if (unseen > 0) return;
      if (element === 't')
        write(own.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))));
      else if (element === 'v' && !/^[sbe]$/.test(cellType)) write(`${withoutBinaryNoise(own)} `);
      else if (element === 'tab' || element === 'is') write(' ');
      else if (element === 'noBreakHyphen') write('-');
      else if (LINE_ENDS.test(element)) write(`${element === 'text' ? own : ''}\n`);
    },
  });
}

/** A spreadsheet keeps 15 digits of a number. */
export function withoutBinaryNoise(value: string): string {
  return /^-?\d+\.\d{10,}(e[+-]?\d+)?$/i.test(value) ? String(Number(Number(value).toPrecision(15))) : value;
}
