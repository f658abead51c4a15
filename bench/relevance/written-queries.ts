import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { sharedData } from '../../test/support/shared-data.ts';
import type { Row, Taxonomy } from './known-items.ts';

/** The folders of the sets that people wrote. */
export function writtenSets(): string[] {
  return readdirSync(sharedData('queries'))
    .map((name) => sharedData(`queries/${name}`))
    .sort()
    .reverse();
}

/**
 * A folder with `tree.csv` (`id`, `parent`, `title`) and `queries.csv` (`query`, and `id`: the right folders, parted by
 * `|`). A name that ends like `.de` gives the language; it is English otherwise.
 */
export function loadWrittenSet(folder: string): Taxonomy {
  const read = (name: string): Record<string, string>[] => parse(readFileSync(join(folder, name)), { columns: true });
  const rows = read('tree.csv').map(({ id = '', parent, title = '' }): Row => ({ id, parent: parent || null, title }));
  const kind = basename(folder);
  const queries = read('queries.csv').map(({ query = '', id = '' }) => ({
    kind,
    q: query,
    within: 5,
    accept: id.split('|'),
  }));
  return { language: /\.([a-z]{2})$/.exec(kind)?.[1] ?? 'en', file: join(folder, 'tree.csv'), rows, queries };
}
