import type { Schema } from '../../schema/schema.ts';
import { type NeosKeys, neosNode } from '../formats/neos-node.ts';
import type { ExportedFolder } from './selection.ts';

const INDENT = '    ';

/** A Neos.Folder export, spaced and escaped as PHP does it. With `isList`, a list of them. */
export async function* neosText(
  schema: Schema,
  batches: AsyncIterable<ExportedFolder[]>,
  keys: NeosKeys,
  isList: boolean,
): AsyncGenerator<string> {
  const indentOf = (level: number): string => `\n${INDENT.repeat(2 * level + Number(isList))}`;
  let open = -1;
  /** Ends the open folders down to `level`. The innermost has no children. */
  const closing = (level: number): string => {
    let text = '';
    for (let at = open; at >= level; at--) text += `${at === open ? '' : indentOf(at) + INDENT}]${indentOf(at)}}`;
    return text;
  };
  if (isList) yield '[';
  for await (const batch of batches) {
    let text = '';
    for (const { lineage, folder, associations, level } of batch) {
      const node = { ...neosNode(schema, lineage, folder.variants, associations, keys), children: [] };
      const start = phpJson(node)
        .replace(/\]\n\}$/, '')
        .replaceAll('\n', indentOf(level));
      text += `${closing(level)}${open >= level ? ',' : ''}${open < 0 && !isList ? '' : indentOf(level)}${start}`;
      open = level;
    }
    yield text;
  }
  yield `${closing(0)}${isList ? '\n]' : ''}\n`;
}

function phpJson(value: unknown): string {
  return JSON.stringify(value, null, INDENT)
    .replaceAll('/', '\\/')
    .replace(/['\u007f-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
