import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Client } from '@elastic/elasticsearch';
import { stemmerOf } from '../../src/text/language/stemmer.ts';
import { tokensOf } from '../../src/text/tokens.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import { type BackendName, Installation } from '../../test/support/installation.ts';
import { servers } from '../../test/support/servers.ts';
import { startTypesense } from '../typesense.ts';
import type { Row, Taxonomy } from './known-items.ts';

const HITS = 10;
const MATCHES = ['match=best', 'match=all'];

/** A search engine with one taxonomy in it. */
export interface Loaded {
  /** The rows' ids of the first hits, and the number of all hits. */
  search(q: string, mode?: string): Promise<{ ids: string[]; total: number }>;
  close(): Promise<void>;
}

export interface Contender {
  readonly label: string;
  readonly needsServers: boolean;
  /** The ways in which it is asked, if there are several. */
  readonly modes?: readonly string[];
  load(taxonomy: Taxonomy): Promise<Loaded>;
}

export const CONTENDERS: Record<string, Contender> = {
  elasticsearch: {
    label: 'Foldex on Elasticsearch',
    needsServers: true,
    modes: MATCHES,
    load: (data) => foldex('servers', data),
  },
  sqlite: { label: 'Foldex on SQLite', needsServers: false, modes: MATCHES, load: (data) => foldex('embedded', data) },
  bm25: { label: 'BM25 on stems', needsServers: true, load: (data) => multiMatch(data, stemmed(data)) },
  plain: { label: 'Fuzzy multi_match', needsServers: true, load: (data) => multiMatch(data, (text) => text, 'AUTO') },
  typesense: { label: 'Typesense 0.24.1', needsServers: false, load: typesense },
};

async function foldex(backend: BackendName, { language, file, rows }: Taxonomy): Promise<Loaded> {
  const installation = new Installation(backend, {
    dimensions: { language: { default: language, values: { [language]: {} } } },
  });
  const close = (): Promise<void> => installation.drop();
  return orClose(close, async () => {
    const app = await installation.open();
    const caller = adminCaller('bench');
    await app.transfer.import(caller, [{ name: file, content: createReadStream(file) }]);
    await app.indexer.catchUp(await app.tree.read(({ head }) => head.seq));
    const search: Loaded['search'] = async (q, mode) => {
      const match = mode === 'match=best' ? 'best' : 'all';
      const { items, total } = await app.search.search(caller, undefined, { q, match, limit: HITS });
      return { ids: items.map(({ externalId }) => externalId as string), total };
    };
    requireAll((await search('')).total, rows);
    return { search, close };
  });
}

function stemmed({ language }: Taxonomy): (text: string) => string {
  return (text) =>
    tokensOf(text)
      .map((word) => stemmerOf(language)(word.text))
      .join(' ');
}

/** Any word may match. `prepared` is applied to titles and queries alike. */
async function multiMatch({ rows }: Taxonomy, prepared: (text: string) => string, fuzziness?: string): Promise<Loaded> {
  const client = new Client({ node: servers?.elasticsearchUrl });
  const index = `foldex-bench-${randomBytes(6).toString('hex')}`;
  const close = async (): Promise<void> => {
    await client.indices.delete({ index, ignore_unavailable: true });
    await client.close();
  };
  return orClose(close, async () => {
    await client.indices.create({
      index,
      mappings: { properties: { title: { type: 'text' }, path: { type: 'text' } } },
    });
    const operations = withPaths(rows).flatMap(({ id, title, path }) => [
      { index: { _id: id } },
      { title: prepared(title), path: prepared(path) },
    ]);
    await client.bulk({ index, operations, refresh: true });
    requireAll((await client.count({ index })).count, rows);
    const search: Loaded['search'] = async (query) => {
      const multi_match = { query: prepared(query), fields: ['title^3', 'path'], fuzziness };
      const { hits } = await client.search({ index, query: { multi_match }, size: HITS, track_total_hits: true });
      return { ids: hits.hits.map((hit) => hit._id as string), total: (hits.total as { value: number }).value };
    };
    return { search, close };
  });
}

async function typesense({ rows }: Taxonomy): Promise<Loaded> {
  const { request, stop } = await startTypesense();
  return orClose(stop, async () => {
    const fields = [
      { name: 'title', type: 'string', infix: true },
      { name: 'path', type: 'string' },
      { name: 'length', type: 'int32' },
    ];
    await request('POST', '/collections', JSON.stringify({ name: 'folders', fields }));
    const lines = withPaths(rows).map(({ id, title, path }) =>
      JSON.stringify({ id, title, path, length: title.length }),
    );
    await request('POST', '/collections/folders/documents/import', lines.join('\n'));
    requireAll(JSON.parse(await request('GET', '/collections/folders')).num_documents, rows);
    const search: Loaded['search'] = async (q) => {
      const options = { query_by: 'title,path', infix: 'fallback,off', sort_by: '_text_match:desc,length:asc' };
      const parameters = new URLSearchParams({ q, ...options, per_page: String(HITS) });
      const answer = JSON.parse(await request('GET', `/collections/folders/documents/search?${parameters}`));
      return { ids: answer.hits.map((hit: { document: Row }) => hit.document.id), total: answer.found };
    };
    return { search, close: stop };
  });
}

function withPaths(rows: readonly Row[]): (Row & { path: string })[] {
  const paths = new Map<string | null, string>();
  return rows.map((row) => {
    const path = row.parent === null ? row.title : `${paths.get(row.parent)} > ${row.title}`;
    paths.set(row.id, path);
    return { ...row, path };
  });
}

function requireAll(count: number, rows: readonly Row[]): void {
  if (count !== rows.length) throw new Error(`The index has ${count} of ${rows.length} folders.`);
}

async function orClose(close: Loaded['close'], load: () => Promise<Loaded>): Promise<Loaded> {
  try {
    return await load();
  } catch (error) {
    await close();
    throw error;
  }
}
