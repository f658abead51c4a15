import type { Understanding } from '../../result.ts';
import type { Scratch, ScratchFile } from '../../storage/scratch-file.ts';
import { unreadable } from '../diagnostics.ts';
import { addTable } from '../layouts/add-table.ts';
import type { Source } from '../staging/file-stager.ts';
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

/** Adds a file's folders to the import. Its content decides how it is read. */
export async function addFile(
  file: ScratchFile,
  source: Source,
  scratch: Scratch,
): Promise<Omit<Understanding, 'name'>> {
  const { options } = source;
  if (startsWith(file, 'd0cf11e0'))
    throw unreadable('This is an old xls workbook, or one with a password. Save it as xlsx without one.');
  if (startsWith(file, '504b0304')) {
    const { sheetsOf } = await import('./workbook/xlsx.ts');
    return addTable(await sheetTable(await sheetsOf(file, scratch), options), source);
  }
  const text = await TextFile.open(file, options.encoding);
  const head = text.head();
  if (head.trim() === '' && file.size < 64 * 1024) throw unreadable('The file is empty.');
  if (/^%PDF-/.test(head) || (head.slice(0, 1024).match(/[^\P{Cc}\s]/gu)?.length ?? 0) > 20) throw notText();
  if (/^\s*<(\?xml|!doctype|[a-z]+[\s>][\s\S]*<\/)/i.test(head))
    throw unreadable('This is XML or HTML. Save it as CSV, xlsx or JSON.');
  if (text.example) {
    source.warn(
      0,
      `The file is not UTF-8 and was read as ${text.encoding}; if that is wrong, give --encoding`,
      text.example,
    );
  }
  return { ...(await addText(text, head, source)), encoding: text.encoding };
}

async function addText(text: TextFile, head: string, source: Source): Promise<Omit<Understanding, 'name'>> {
  const { options } = source;
  if (!JSON_START.test(head) || options.delimiter) {
    return addTable((await delimitedTable(text, options)) ?? (await listTable(() => text.lines(), options)), source);
  }
  const outline = await outlineOf(text);
  if (isBackup(outline))
    return { format: 'foldex', layout: 'parent', rows: await addBackup(text, outline, source), columns: [] };
  if (isNeos(outline))
    return { format: 'neos', layout: 'nested', rows: await addNeos(text, outline, source), columns: [] };
  return addTable(await jsonTable(text, outline, options), source);
}
