import type { DetectedFormat } from '../../result.ts';
import type { Scratch, ScratchFile } from '../../storage/scratch-file.ts';
import { invalidFile } from '../diagnostics.ts';
import { addTable } from '../layouts/add-table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { addBackup, isBackup } from './json/add-backup.ts';
import { addNeos, isNeos } from './json/add-neos.ts';
import { outlineOf } from './json/json-outline.ts';
import { jsonTable } from './json/json-table.ts';
import { delimitedTable } from './text/delimited.ts';
import { listTable } from './text/list.ts';
import { notText, TextFile } from './text/text-file.ts';
import { startsWith } from './unpack.ts';
import { sheetTable } from './workbook/sheet-table.ts';

/** JSON, also behind a comment or a Markdown fence, where it is then refused as JSON rather than read as a list. */
const JSON_START = /^\s*((\/\/|```).*\s+|\/\*[\s\S]*?\*\/\s*)*(\{\s*(["'}/]|\w+\s*:)|\[\s*([[{"'\]/]|$))/;

/** Adds a file's folders to the import. The content decides how it is read. */
export async function addFile(
  file: ScratchFile,
  stager: FileStager,
  scratch: Scratch,
): Promise<Omit<DetectedFormat, 'name'>> {
  const { options } = stager;
  if (startsWith(file, 'd0cf11e0'))
    throw invalidFile('This is an old xls workbook, or one with a password. Save it as xlsx without one.');
  if (startsWith(file, '504b0304')) {
    const { sheetsOf } = await import('./workbook/xlsx.ts');
    return addTable(await sheetTable(await sheetsOf(file, scratch), options), stager);
  }
  const text = await TextFile.open(file, options.encoding);
  const head = text.head();
  if (head.trim() === '' && file.size < 64 * 1024) throw invalidFile('The file is empty.');
  if (/^%PDF-/.test(head) || (head.slice(0, 1024).match(/[^\P{Cc}\s]/gu)?.length ?? 0) > 20) throw notText();
  if (/^\s*<(\?xml|!doctype|[a-z]+[\s>][\s\S]*<\/)/i.test(head))
    throw invalidFile('This is XML or HTML. Save it as CSV, xlsx or JSON.');
  if (text.example) {
    stager.warn(
      0,
      `The file is not UTF-8 and was read as ${text.encoding}; if that is wrong, give --encoding`,
      text.example,
    );
  }
  return { ...(await addText(text, head, stager)), encoding: text.encoding };
}

async function addText(text: TextFile, head: string, stager: FileStager): Promise<Omit<DetectedFormat, 'name'>> {
  const { options } = stager;
  if (!JSON_START.test(head) || options.delimiter) {
    return addTable((await delimitedTable(text, options)) ?? (await listTable(() => text.lines(), options)), stager);
  }
  const outline = await outlineOf(text);
  if (isBackup(outline))
    return { format: 'foldex', layout: 'parent', rows: await addBackup(text, outline, stager), columns: [] };
  if (isNeos(outline))
    return { format: 'neos', layout: 'nested', rows: await addNeos(text, outline, stager), columns: [] };
  return addTable(await jsonTable(text, outline, options), stager);
}
