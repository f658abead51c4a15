import type { Node } from 'yaml';
import { LIMITS } from '../../../../common/limits.ts';
import { share } from '../../columns/values.ts';
import { invalidFile } from '../../diagnostics.ts';
import { isFence } from '../find-header.ts';
import type { Content, TextFormat, TextInput } from '../input.ts';
import { TextFile } from '../text/text-file.ts';
import { jsonContent } from './json-format.ts';
import { MAX_NESTING } from './json-values.ts';

const MAX_BYTES = 4 * 1024 * 1024;
/** The parser reads a file at once, and takes about 300 bytes of memory for each token. A line has about eight. */
const MAX_TOKENS = 400_000;
/** Aliases may repeat parts of the document up to this length of its JSON. */
const MAX_EXPANDED_LENGTH = 4 * MAX_BYTES;

/** YAML is turned into JSON with the same lines, and so has all the shapes that JSON has. */
export const yaml: TextFormat = {
  name: 'yaml',
  detect(input) {
    const lines = input.headLines.map((line) => line.trim()).filter((line) => !line.startsWith('#') && !isFence(line));
    const isKey = (line: string): boolean =>
      /^(- +)?("[^"]*"|'[^']*'|[^\s:,;"'][^:\t]*(?<! )):(\s|$)/.test(line.slice(0, 300));
    const opensBlock = lines.some(
      (line) => isKey(line) && (/:( *[[{&].*| [|>]-?)?$/.test(line.slice(0, 300)) || line.startsWith('- ')),
    );
    const isMarked = /^(---$|%YAML )/.test(lines[0] ?? '');
    const isCodeMap = lines.length > 1 && lines.every((line) => /^["'][^"']+["']: /.test(line));
    const isYaml =
      ((opensBlock && isKey(lines[0] ?? '')) || (opensBlock && lines[0]?.startsWith('-'))) &&
      share(lines, (line) => isKey(line) || /^-( |$)/.test(line)) >=
        (input.head.includes(': |') || input.head.includes(': >') ? 0.4 : 0.8);
    if (!isMarked && !isYaml && !isCodeMap) return undefined;
    return { certainty: 'likely', reason: 'The lines are keys and list items', open: () => yamlContent(input) };
  },
};

async function yamlContent(input: TextInput): Promise<Content> {
  if (input.text.bytes > MAX_BYTES) throw tooLarge();
  let source = '';
  for await (const chunk of input.text.chunks()) source += chunk;
  const file = input.scratch.file();
  file.append(Buffer.from(await toJson(source.replace(/^```\w*$/gm, ''))));
  const text = new TextFile(file, 'utf-8');
  const content = await jsonContent({ ...input, text, head: text.head() });
  return 'stage' in content ? content : { ...content, format: 'yaml' };
}

function tooLarge(): Error {
  return invalidFile(
    `YAML is read up to ${MAX_BYTES / 1024 ** 2} MB and about ${(MAX_TOKENS / 8).toLocaleString('en')} lines. Convert it to JSON.`,
  );
}

/**
 * Refuses YAML that is too long or too deep, before anything recurses into it. The library would catch its own stack
 * overflow, but V8 ends the process if it has to compile a regular expression at the end of the stack.
 */
async function requireBounded(source: string): Promise<void> {
  const { Lexer, Parser } = await import('yaml');
  let [tokens, line] = [0, 1];
  const parser = new Parser(() => line++);
  for (const token of new Lexer().lex(source)) {
    if (++tokens > MAX_TOKENS) throw tooLarge();
    Array.from(parser.next(token));
    // The parser's stack also holds the document and its outermost node.
    if (parser.stack.length - 2 > MAX_NESTING)
      throw invalidFile(`The YAML nests deeper than ${LIMITS.depth} levels of folders.`, line);
  }
}

async function toJson(source: string): Promise<string> {
  await requireBounded(source);
  const { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const lineOf = (offset = 0): number => lineCounter.linePos(offset).line;
  // The check for unique keys takes quadratic time. Equal titles and ids are found later.
  const document = parseDocument(source, { lineCounter, uniqueKeys: false, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const cure = 'If it is a list of titles, give --delimiter none.';
    throw invalidFile(`This is not valid YAML (${error.message.slice(0, 100)}). ${cure}`, lineOf(error.pos[0]));
  }
  const anchors = new Map<string, unknown>();
  let [json, line] = ['', 1];
  const write = (node: unknown, depth: number, isKey = false): void => {
    if (depth > MAX_NESTING || json.length > MAX_EXPANDED_LENGTH)
      throw invalidFile(
        `The YAML nests deeper than ${LIMITS.depth} levels of folders, or its aliases repeat too much.`,
        line,
      );
    const { range, anchor } = (node ?? {}) as Partial<Node> & { anchor?: string };
    if (anchor) anchors.set(anchor, node);
    for (const target = lineOf(range?.[0]); line < target; line++) json += '\n';
    if (isAlias(node)) write(anchors.get(node.source), depth + 1, isKey);
    else if ((isMap(node) || isSeq(node)) && !isKey) {
      json += isMap(node) ? '{' : '[';
      for (const [at, item] of node.items.entries()) {
        if (at > 0) json += ',';
        if (isMap(node)) write(node.items[at]?.key, depth + 1, true);
        if (isMap(node)) json += ':';
        write(isMap(node) ? node.items[at]?.value : item, depth + 1);
      }
      json += isMap(node) ? '}' : ']';
    } else {
      const { value = null, source: spelling = '' } = isScalar(node) ? node : {};
      // `007` and `1.10` stay as they are written.
      const isText = isKey || (typeof value === 'number' && String(value) !== spelling);
      json += JSON.stringify(isText && typeof value !== 'string' ? spelling : value);
    }
  };
  write(document.contents, 0);
  if (!/^\s*[[{]/.test(json))
    throw invalidFile('The YAML has no keys and no list. For a list of titles, give --delimiter none.');
  return json;
}
