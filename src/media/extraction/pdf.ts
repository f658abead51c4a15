import { withPdf } from '../libraries/pdf.ts';
import type { LocalFile } from '../plugin.ts';
import { Unreadable } from '../problems.ts';
import { describeByDublinCore, propertiesIn } from './dublin-core.ts';
import { type Findings, keywordsIn } from './findings.ts';
import { xmpOfPdf } from './pdf-xmp.ts';

export async function readPdf(file: LocalFile, findings: Findings): Promise<void> {
  const texts: string[] = [];
  let [length, damaged] = [0, 0];
  const xmp = await withPdf(file, (pdf) => {
    findings.pages = pdf.pageCount;
    const [title, author, description] = ['Title', 'Author', 'Subject'].map((key) => pdf.info(key));
    findings.describe({ title, author, description, keywords: keywordsIn(pdf.info('Keywords')) });
    for (let index = 0; index < findings.pages && length <= findings.limits.textLength; index++) {
      const text = pdf.text(index);
      if (text === undefined) damaged++;
      // PDFium marks a hyphen at a line's end, and leaves the line break out.
      texts.push(text?.replace(/[\ufffe\u00ad](\r\n)?/g, '') ?? '');
      length += texts.at(-1)?.length ?? 0;
    }
    return xmpOfPdf(pdf.bytes);
  });
  // A damaged packet costs only what it would have added.
  describeByDublinCore(findings, await propertiesIn([xmp]).catch(() => new Map()));
  if (damaged === texts.length) throw new Unreadable('The PDF has no page that can be read.');
  if (damaged > 0) findings.problem = `${damaged} of the PDF's pages are damaged.`;
  findings.write(texts.join('\n'));
}
