import type { Content, TextFormat, TextInput } from '../input.ts';
import { isSkosJson, jsonConcepts } from '../skos/json-ld.ts';
import { addBackup, isBackup } from './add-backup.ts';
import { addNeos, isNeos } from './add-neos.ts';
import { outlineOf } from './json-outline.ts';
import { jsonTable } from './json-table.ts';
import { isKeyed, keyedTable } from './keyed-json.ts';

/** JSON and JSON Lines: exports, SKOS, lists of objects, and objects keyed by title or code. */
export const json: TextFormat = {
  name: 'json',
  detect: (input) =>
    startsAsJson(input.head)
      ? { certainty: 'certain', reason: 'The text starts as JSON', open: () => jsonContent(input) }
      : undefined,
};

export async function jsonContent({ text, head, options, scratch }: TextInput): Promise<Content> {
  const outline = await outlineOf(text);
  if (isBackup(outline))
    return { format: 'foldex', layout: 'parent', stage: (stager) => addBackup(text, outline, stager) };
  if (isNeos(outline)) return { format: 'neos', layout: 'nested', stage: (stager) => addNeos(text, outline, stager) };
  if (isSkosJson(head, options)) return jsonConcepts(text, scratch);
  return isKeyed(outline, options) ? keyedTable(text, options) : jsonTable(text, outline, options);
}

/** Also behind comments or a Markdown fence, so that such a file is refused as JSON rather than read as a list. */
function startsAsJson(head: string): boolean {
  const skipped = /\s+|(\/\/|```).*|\/\*[\s\S]*?\*\//y;
  let start = 0;
  while (skipped.test(head)) start = skipped.lastIndex;
  return /^(\{\s*(["'}/]|\w+\s*:)|\[\s*([[{"'\]/]|$))/.test(head.slice(start));
}
