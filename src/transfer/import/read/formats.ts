import type { DetectedFormat } from '../../result.ts';
import { choose } from '../detection.ts';
import { invalidFile } from '../diagnostics.ts';
import { addTable } from '../layouts/add-table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import type { BinaryFormat, BinaryInput, Content, TextFormat, TextInput } from './input.ts';
import { json } from './json/json-format.ts';
import { yaml } from './json/yaml.ts';
import { rowsWhere } from './row-filter.ts';
import { rdfXml, turtle } from './skos/rdf.ts';
import { delimited, startsWithHeader } from './text/delimited.ts';
import { markdownTable } from './text/markdown-table.ts';
import { notAList } from './text/not-a-list.ts';
import { numberedList } from './text/numbered-list.ts';
import { outline } from './text/outline.ts';
import { pathList } from './text/path-list.ts';
import { notText, TextFile, withoutColours } from './text/text-file.ts';
import { treeListing } from './text/tree-listing.ts';
import { oldWorkbook, unsupportedText } from './unsupported.ts';
import { workbook } from './workbook/workbook-format.ts';

const BINARY_FORMATS: readonly BinaryFormat[] = [oldWorkbook, workbook];
/** Formats with a syntax of their own. `--delimiter` or a header says that a file is none of them, whatever its cells hold. */
const SYNTAXES: readonly TextFormat[] = [json, rdfXml, turtle, unsupportedText, treeListing, markdownTable, yaml];
const PLAIN_TEXTS: readonly TextFormat[] = [delimited, notAList, numberedList, outline, pathList];

interface Opened {
  readonly content: Content;
  readonly text?: TextFile;
}

/** Adds a file's folders to the import. The content decides how it is read. */
export async function addFile(input: BinaryInput, stager: FileStager): Promise<Omit<DetectedFormat, 'name'>> {
  const { content, text } = await openContent(input);
  if (text?.example) {
    const message = `The file is not UTF-8 and was read as ${text.encoding}; if that is wrong, give --encoding`;
    stager.warn(0, message, text.example);
  }
  if ('stage' in content && input.options.link !== undefined) throw takesTable('--link');
  const detected =
    'stage' in content
      ? { format: content.format, layout: content.layout, rows: await content.stage(stager), columns: [] }
      : await addTable(content, stager, input.scratch);
  return text ? { ...detected, encoding: text.encoding } : detected;
}

/** Finds the file's format, and opens the file with it. A table has only the rows that `--where` picks. */
export async function openContent(input: BinaryInput): Promise<Opened> {
  const [{ content, text }, { where }] = [await openWhole(input), input.options];
  if (where === undefined) return { content, text };
  if ('stage' in content) throw takesTable('--where');
  return { content: rowsWhere(content, where), text };
}

function takesTable(flag: string): Error {
  return invalidFile(`This is a tree, and ${flag} takes a table. Give a CSV, JSON, xlsx or ODS file.`);
}

async function openWhole(input: BinaryInput): Promise<Opened> {
  const binary = await choose(BINARY_FORMATS, input);
  if (binary) return { content: binary.result };
  const textInput = await textInputOf(input);
  const isTable = input.options.delimiter !== undefined || startsWithHeader(textInput);
  const chosen = await choose(isTable ? PLAIN_TEXTS : [...SYNTAXES, ...PLAIN_TEXTS], textInput);
  if (!chosen) throw notText();
  return { content: chosen.result, text: textInput.text };
}

async function textInputOf(input: BinaryInput): Promise<TextInput> {
  const text = await TextFile.open(input.file, input.options.encoding);
  const head = withoutColours(text.head());
  if (head.trim() === '' && text.fitsHead) throw invalidFile('The file is empty.');
  if (/^%PDF-/.test(head) || (head.slice(0, 1024).match(/[^\P{Cc}\s]/gu)?.length ?? 0) > 20) throw notText();
  const lines = head.split('\n');
  if (!text.fitsHead && lines.length > 1) lines.pop();
  return { ...input, text, head, headLines: lines.filter((line) => /\S/.test(line)) };
}
