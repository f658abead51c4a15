import type { IndexOperation } from '../indices.ts';
import { BODY_COLUMNS, bodyOf } from './bodies.ts';
import type { IndexFile, Tables } from './index-file.ts';
import { rowOf, termsOf } from './row.ts';

type Written = IndexOperation & { readonly json: string | null };

/** Writes each entry unless a higher version of it is there. `json` is its document, serialised. */
export function writeEntries(file: IndexFile, version: number, entries: readonly Written[]): void {
  for (const point of new Set(entries.map((entry) => entry.point))) {
    const latest = new Map(entries.filter((entry) => entry.point === point).map((entry) => [entry.id, entry]));
    writeAtPoint(file, file.tables(point), version, [...latest.values()]);
  }
}

function writeAtPoint({ connection }: IndexFile, tables: Tables, version: number, entries: readonly Written[]): void {
  const known = connection.list<[string, { number: number; version: number }]>(
    `SELECT json_array(id, json_object('number', number, 'version', version)) AS json FROM ${tables.entries}
     WHERE id IN (SELECT value FROM json_each(?))`,
    JSON.stringify(entries.map(({ id }) => id)),
  );
  const stored = new Map(known);
  let last = connection.value<number>(`SELECT max(number) AS value FROM ${tables.entries}`) ?? 0;
  // FTS5 writes a new segment whenever a row number is lower than the one before.
  const numbered = entries
    .filter(({ id }) => (stored.get(id)?.version ?? 0) <= version)
    .map((entry) => ({ entry, number: stored.get(entry.id)?.number ?? ++last }))
    .sort((a, b) => a.number - b.number);

  const putEntry = `REPLACE INTO ${tables.entries} (number, id, version, document) VALUES (?, ?, ?, ?)`;
  const putTerms = `INSERT INTO ${tables.terms} (rowid, text) VALUES (CAST(? AS INTEGER), ?)`;
  let putRow: string | undefined;
  const replaced = JSON.stringify(numbered.filter(({ entry }) => stored.has(entry.id)).map(({ number }) => number));
  for (const table of replaced === '[]' ? [] : [tables.rows, tables.terms, tables.bodies]) {
    connection.run(`DELETE FROM ${table} WHERE rowid IN (SELECT value FROM json_each(?))`, replaced);
  }
  for (const { entry, number } of numbered) {
    connection.run(putEntry, number, entry.id, version, entry.json);
    if (!entry.document) continue;
    const row = rowOf(entry.document, tables.textFields);
    putRow ??= `INSERT INTO ${tables.rows} VALUES (?${', ?'.repeat(row.length)})`;
    connection.run(putRow, number, ...row);
  }
  for (const { entry, number } of numbered)
    if (entry.document) connection.run(putTerms, number, termsOf(entry.document));
  const putBody = `INSERT INTO ${tables.bodies} (rowid, ${BODY_COLUMNS}) VALUES (CAST(? AS INTEGER)${', ?'.repeat(BODY_COLUMNS.length)})`;
  for (const { entry, number } of numbered) {
    const body = entry.document && bodyOf(entry.document);
    if (body) connection.run(putBody, number, ...body);
  }
}
