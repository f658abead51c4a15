import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { hasSharedData, sharedData } from '../../test/support/shared-data.ts';

export interface Row {
  readonly id: string;
  readonly title: string;
  readonly parent?: Row;
}

/** Parents come before their children. */
export interface Dataset {
  readonly name: string;
  readonly rows: readonly Row[];
  /** The root whose subtree is moved, and the root that it is moved under. */
  readonly moved: Row;
  readonly target: Row;
}

const FILES = ['provinces.csv', 'cities.csv', 'areas.csv', 'streets.csv.gz', 'villages.csv.gz'];

export const lineOf = (row: Row): Row[] => (row.parent ? [...lineOf(row.parent), row] : [row]);
export const rootOf = (row: Row): Row => (row.parent ? rootOf(row.parent) : row);

export function wholeDataset(): Dataset {
  const rows = hasSharedData ? chineseDivisions() : generated();
  const [moved, target] = ['41', '11'].map((id) => rows.find((row) => row.id === id)) as [Row, Row];
  return { name: hasSharedData ? 'Chinese divisions' : 'generated', rows, moved, target };
}

/** Every `step`th subtree of the third level, and all above them. */
export function thinned(dataset: Dataset, step: number): Dataset {
  const kept = new Set<Row>();
  let seen = 0;
  for (const row of dataset.rows) {
    const depth = lineOf(row).length;
    if (depth < 3 || (depth === 3 ? seen++ % step === 0 : kept.has(row.parent as Row))) kept.add(row);
  }
  return { ...dataset, rows: [...kept] };
}

export function writeCsv(file: string, rows: readonly Row[]): string {
  writeFileSync(
    file,
    stringify([['id', 'parent', 'title'], ...rows.map(({ id, parent, title }) => [id, parent?.id, title])]),
  );
  return file;
}

/** `count` items, evenly spread and the same in every run. */
export function sample<T>(items: readonly T[], count: number): T[] {
  return Array.from({ length: count }, (_, index) => items[(index * 104_729) % items.length] as T);
}

function chineseDivisions(): Row[] {
  const byId = new Map<string, Row>();
  for (const name of FILES) {
    const bytes = readFileSync(sharedData(`china-divisions/${name}`));
    for (const [id = '', title = '', parent = ''] of parse(name.endsWith('.gz') ? gunzipSync(bytes) : bytes, {
      from: 2,
    })) {
      byId.set(id, { id, title, parent: byId.get(parent) });
    }
  }
  return [...byId.values()];
}

/** Of about the same size and shape. */
function generated(): Row[] {
  const word = (seed: number): string =>
    [1, 17, 289, 4913]
      .map((unit) => `${'bdfgklmnprstvzhjw'[Math.floor(seed / unit) % 17]}${'aeiou'[(seed + unit) % 5]}`)
      .join('');
  let level: Row[] = Array.from({ length: 31 }, (_, index) => ({ id: String(11 + index), title: word(index) }));
  let rows = level;
  for (const width of [11, 9, 14, 14]) {
    const first = rows.length;
    level = level.flatMap((parent, at) =>
      Array.from({ length: width }, (_, index) => ({
        id: `${parent.id}.${index}`,
        title: word((first + at * width + index) * 31),
        parent,
      })),
    );
    rows = rows.concat(level);
  }
  return rows;
}
