import { openCompoundFile } from '../../libraries/compound-file.ts';
import type { LocalFile } from '../../plugin.ts';
import { Encrypted, Unreadable } from '../../problems.ts';
import type { Findings } from '../findings.ts';
import { readPpt } from './ppt.ts';
import { describeBySummary } from './summary.ts';
import { readXls } from './xls.ts';

const WORD_97 = 0xc0;
const IS_ENCRYPTED = 0x100;

/** Word, Excel and PowerPoint from 97 to 2003. */
export async function readBinaryOffice(file: LocalFile, findings: Findings): Promise<void> {
  const streams = openCompoundFile(file);
  if (streams.has('EncryptedPackage') || streams.has('EncryptedSummary')) throw new Encrypted();
  describeBySummary(findings, streams.get('\x05SummaryInformation'));
  const [word, workbook, slides] = ['WordDocument', 'Workbook', 'PowerPoint Document'].map((name) => streams.get(name));
  if (word) await readDoc(file, word, findings);
  else if (workbook) readXls(workbook, findings);
  else if (slides) readPpt(slides, findings);
  else if (streams.has('Book')) throw new Unreadable('The text of workbooks from before Excel 97 cannot be read.');
}

async function readDoc({ path }: LocalFile, stream: Buffer, findings: Findings): Promise<void> {
  if (stream.readUInt16LE(10) & IS_ENCRYPTED) throw new Encrypted();
  if (stream.readUInt16LE(2) < WORD_97)
    throw new Unreadable('The text of documents from before Word 97 cannot be read.');
  const { default: WordExtractor } = await import('word-extractor');
  const document = await new WordExtractor().extract(path);
  const asWritten = { filterUnicode: false };
  const parts = ['getBody', 'getTextboxes', 'getFootnotes', 'getEndnotes', 'getHeaders', 'getAnnotations'] as const;
  for (const part of parts) findings.write(`${(document[part] as (options: object) => string)(asWritten)}\n`);
}
