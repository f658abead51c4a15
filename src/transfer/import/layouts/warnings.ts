import { quote } from '../../../common/errors.ts';
import { roleOf } from '../columns/headers.ts';
import { type Cell, isObject, sampleOf, type Table } from '../read/table.ts';
import type { FileStager } from '../staging/file-stager.ts';
import { type Layout, textIn } from './layouts.ts';

/** Warns when the table may mean something other than the layout that was chosen. */
export async function warnOfOtherReadings(
  table: Table,
  { kind, columns, separator }: Layout,
  stager: FileStager,
): Promise<void> {
  const sample = await sampleOf(table.rows, 200);
  for (const { name, at } of columns.filter(({ role }) => role === 'property')) {
    if (kind === 'flat' && !stager.options.parent && /[Pp]arent|[a-z_ ](Code|Id|_code|_id)$/.test(name)) {
      stager.warn(0, 'No column is known to hold parents; if one does, name it with --parent', quote(name));
    }
    if (
      !stager.options.children &&
      !/^(properties|json)\./.test(name) &&
      sample.some(({ cells }) => listsFolders(cells[at]))
    ) {
      stager.warn(0, 'Lists of named objects became properties; if they are folders, give --children', quote(name));
    }
  }
  const ids = table.format === 'list' && kind === 'path' ? columns.find(({ role }) => role === 'id') : undefined;
  const [first] = sample;
  if (ids && first && !separator.includes('>') && !sample.some((row) => /\d/.test(textIn(row, ids)))) {
    const message = 'The first word of each line was read as its id; if it belongs to the title, give --id none';
    stager.warn(first.line, message, quote(textIn(first, ids)));
  }
}

function listsFolders(cell: Cell): boolean {
  const [first] = Array.isArray(cell) ? cell : [];
  return isObject(first) && Object.keys(first).some((key) => roleOf(key)?.role === 'title');
}
