import { quote } from '../../../../common/errors.ts';
import { LIMITS } from '../../../../common/limits.ts';
import type { ImportOptions } from '../../../options.ts';
import { roleOf, sameHeader } from '../../columns/headers.ts';
import { invalidFile } from '../../diagnostics.ts';
import { findHeader, HEADER_ROWS, namedColumns, tableBelow } from '../find-header.ts';
import { type Cell, isObject, type Row, type Rows, sampleOf, type Table } from '../table.ts';
import { unknownHeader } from '../text/delimited.ts';
import type { TextFile } from '../text/text-file.ts';
import type { JsonOutline } from './json-outline.ts';
import { jsonValues, type KeyPath, type Picked } from './json-values.ts';

const CHILD_KEYS =
  /^_?(child(ren|s|[_ ]?nodes)|(sub[-_ ]?)?(categories|folders)|sub[-_ ]?items|subs|nodes|items|narrower)$/i;
const COLUMNS = LIMITS.properties * 20;

/** Objects as rows, with their keys as headers: a list of them, one on each line, or nested. */
export async function jsonTable(text: TextFile, outline: JsonOutline, options: ImportOptions): Promise<Table> {
  const format = outline.isLines ? 'jsonl' : 'json';
  const isChildKey = (key: string): boolean => options.children?.includes(key) ?? CHILD_KEYS.test(key);
  const start = startOf(outline, options);
  const isRecord = (keyPath: KeyPath): boolean =>
    (keyPath.length - start.length) % 2 === 0 &&
    start.every((key, at) => keyPath[at] === key) &&
    keyPath.slice(start.length).every((key, at) => (at % 2 ? key === 0 : key !== 0 && isChildKey(key)));
  const records = (): AsyncIterable<Picked[]> => jsonValues(text, isRecord);

  const first = outline.isLines ? outline.top : outline.firstItem;
  if (typeof first === 'string') return { format, headers: ['path'], rows: rowsOf(records, (value) => [value]) };
  if (Array.isArray(first)) {
    const rows = rowsOf(records, (value) => [value].flat());
    const sample = await sampleOf(rows, HEADER_ROWS);
    const header = findHeader(sample.slice(0, 1), options);
    if (!header) throw unknownHeader(sample[0]);
    return tableBelow(format, { ...header, line: 0 }, header.line === 0 ? rows : withoutFirst(rows));
  }

  const headers = new Map<string, number>();
  let isNested = false;
  for await (const batch of records()) {
    for (const { value, keyPath, line } of batch) {
      isNested ||= keyPath.length > start.length;
      for (const [key] of fieldsOf(value, isChildKey)) if (!headers.has(key)) headers.set(key, headers.size);
      if (headers.size > COLUMNS) throw invalidFile(`The objects have more than ${COLUMNS} different keys.`, line);
    }
  }
  const titleAt = [...headers.keys()].findIndex((key) => roleOf(key)?.role === 'title');
  const rowOf = ({ line, keyPath, value, own, holder }: Picked): Row => {
    const cells: Cell[] = [];
    for (const [key, cell] of fieldsOf(value, isChildKey)) cells[headers.get(key) ?? 0] = cell;
    if (!isObject(value)) {
      if (typeof value !== 'string' || titleAt < 0)
        throw invalidFile('Expected an object, as for the other folders.', line);
      cells[titleAt] = value;
    }
    return { line, cells, nest: { own, parent: keyPath.length > start.length ? holder : null } };
  };
  return {
    format,
    headers: [...headers.keys()],
    isNested,
    async *rows() {
      for await (const batch of records()) yield batch.map(rowOf);
    },
  };
}

/** The route to the top folders, past any object that merely wraps them. */
function startOf({ top, isLines, lists }: JsonOutline, options: ImportOptions): KeyPath {
  if (isLines) return [];
  if (!isObject(top)) return [0];
  const named = namedColumns(options);
  const rolesIn = (object: object): unknown[] =>
    Object.keys(object).map((key) => (named.some((name) => sameHeader(name, key)) ? 'id' : roleOf(key)?.role));
  const roles = rolesIn(top).filter(Boolean);
  const candidates = lists.filter(({ first }) => rolesIn(first).some(Boolean));
  const hasOwnChildren = candidates.every(
    ({ keys, first }) => /child|sub/i.test(keys[0] ?? '') || `${keys[0]}` in first,
  );
  if (roles.includes('id') || (roles.length > 0 && hasOwnChildren)) return [];
  const chosen = candidates.filter(({ keys }) => options.children?.includes(keys.at(-1) ?? ''));
  const [list, other] = chosen.length > 0 ? chosen : candidates;
  if (list && !other) return [...list.keys, 0];
  if (!list)
    throw invalidFile('The JSON has no list of objects with an id, title, name or path. Name the key with --title.');
  const names = candidates.map(({ keys }) => quote(keys.at(-1) ?? '')).join(', ');
  throw invalidFile(`The JSON has several lists: ${names}. Name the one with the folders with --children.`);
}

/** `"title": { "de": … }` becomes the column `title:de`. */
function fieldsOf(value: Cell, isChildKey: (key: string) => boolean): [string, Cell][] {
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([key, cell]): [string, Cell][] => {
    if (isChildKey(key) && (cell === null || (Array.isArray(cell) && cell.length === 0))) return [];
    if (!isObject(cell)) return [[key, cell]];
    if (key === 'properties') return Object.entries(cell).map(([name, inner]) => [`properties.${name}`, inner]);
    if (roleOf(key)?.role === 'parent' && 'id' in cell) return [[key, cell.id]];
    if (roleOf(key.replace(/s$/i, ''))?.role !== 'title') return [[key, cell]];
    return Object.entries(cell).map(([language, title]) => [`${key.replace(/s$/i, '')}:${language}`, title]);
  });
}

function rowsOf(records: () => AsyncIterable<Picked[]>, cellsOf: (value: Cell) => Cell[]): Rows {
  return async function* () {
    for await (const batch of records()) yield batch.map(({ line, value }) => ({ line, cells: cellsOf(value) }));
  };
}

function withoutFirst(rows: Rows): Rows {
  return async function* () {
    let skip = 1;
    for await (const batch of rows()) {
      yield batch.slice(skip);
      if (batch.length > 0) skip = 0;
    }
  };
}
