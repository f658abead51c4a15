import { ALIASES_HEADER } from '../../../formats/own-table.ts';
import { arePaths, hasArrow } from '../../columns/separator.ts';
import { share } from '../../columns/values.ts';
import { isFence } from '../find-header.ts';
import type { TextFormat } from '../input.ts';
import type { Row, Table } from '../table.ts';
import { isComment } from './path-list.ts';
import type { Lines } from './text-file.ts';

const BULLET = /^[-*+•◦▪]\s+/;
/** `1.`, `a)` or `iv.`, as a word processor numbers the items of each level anew. */
const NUMBER = /^\(?(\d{1,3}|[a-zA-Z]|[ivx]{1,5}|[IVX]{1,5})[.)]\s+/;
const HEADING = /^(#{1,6})\s+/;
/** Lightroom's keyword lists have a `{synonym}` below its keyword, and a `[keyword]` that is not exported. */
const SYNONYM = /^\{(.+)\}$/s;
const UNEXPORTED = /^\[(.+)\]$/s;

export interface OutlineItem {
  readonly line: number;
  /** Any measure that grows with the depth. */
  readonly indent: number;
  readonly title: string;
}

/** Titles that are nested by their indentation, or by Markdown's headings. */
export const outline: TextFormat = {
  name: 'outline',
  async detect({ text, headLines }) {
    const table = await outlineTable(() => text.lines(), headLines);
    return table && { certainty: 'likely', reason: 'The lines are indented', open: () => table };
  },
};

/** The lines as a nested table, or `undefined` if they are no outline. `head` holds the first of them. */
export async function outlineTable(lines: Lines, head: readonly string[]): Promise<Table | undefined> {
  const hasHeadings = isMarkdownOutline(head.filter((text) => !isFence(text)));
  const titles = head.filter((text) => !isComment(text)).map((text) => text.trim());
  if (!hasHeadings && !(await isIndented(lines, titles))) return undefined;
  const isNumbered = titles.every((title) => NUMBER.test(title) || BULLET.test(title));
  async function* items(): AsyncGenerator<OutlineItem[]> {
    for await (const batch of lines()) {
      yield batch.flatMap(({ line, text }) => {
        const heading = hasHeadings ? HEADING.exec(text) : null;
        if (heading) return [{ line, indent: (heading[1]?.length ?? 0) - 7, title: text.slice(heading[0].length) }];
        if (isComment(text)) return [];
        const title = text.trim().replace(isNumbered && NUMBER.test(text.trim()) ? NUMBER : BULLET, '');
        return [
          { line, indent: indentOf(text), title: text.startsWith(' ') ? title : title.replace(UNEXPORTED, '$1') },
        ];
      });
    }
  }
  return nestedTable(items);
}

/** Puts each item below the nearest one above it that is indented less. An indented `{synonym}` is an alias. */
export function nestedTable(items: () => AsyncIterable<OutlineItem[]>): Table {
  async function* rows(): AsyncGenerator<Row[]> {
    const open: (OutlineItem & { parent: number | null; aliases: string[] })[] = [];
    const rowOf = ({ line, title, parent, aliases }: (typeof open)[number]): Row => ({
      line,
      cells: aliases.length > 0 ? [title, aliases] : [title],
      nest: { own: line, parent },
    });
    // A synonym may follow the keyword's children, so a row is complete only when it closes. Siblings keep their order.
    for await (const batch of items()) {
      const closed: Row[] = [];
      for (const item of batch) {
        for (let last = open.at(-1); last && last.indent >= item.indent; last = open.at(-1)) {
          closed.push(rowOf(last));
          open.pop();
        }
        const [parent, synonym] = [open.at(-1), SYNONYM.exec(item.title)?.[1]];
        if (parent && synonym) parent.aliases.push(synonym);
        else open.push({ ...item, parent: parent?.line ?? null, aliases: [] });
      }
      yield closed;
    }
    yield open.reverse().map(rowOf);
  }
  return { format: 'list', headers: ['title', ALIASES_HEADER], isNested: true, rows };
}

export function indentOf(text: string): number {
  return text.slice(0, text.search(/\S|$/)).replaceAll('\t', '    ').length;
}

async function isIndented(lines: Lines, titles: readonly string[]): Promise<boolean> {
  let [least, most, indented, paths] = [Infinity, 0, 0, 0];
  for await (const batch of lines()) {
    for (const { text } of batch) {
      if (isComment(text)) continue;
      const indent = indentOf(text);
      [least, most] = [Math.min(least, indent), Math.max(most, indent)];
      if (indent > 0) indented += 1;
      if (indent > 0 && /[>/]/.test(text)) paths += 1;
    }
  }
  // One line that starts with one space is a slip.
  if (most <= least || (indented === 1 && most === 1)) return false;
  return (
    paths * 4 < indented ||
    !(arePaths(titles) || share(titles, (title) => hasArrow(title) || title.includes('/')) > 0.8)
  );
}

/** Headings with only bullets between them. A single `# Title` above the bullets is a comment, as in any list. */
function isMarkdownOutline(lines: readonly string[]): boolean {
  if (!lines.every((text) => HEADING.test(text) || BULLET.test(text.trimStart()))) return false;
  return lines.some(
    (text, at) => text.startsWith('##') || (HEADING.test(text) && at > 0 && !HEADING.test(lines[at - 1] ?? '')),
  );
}
