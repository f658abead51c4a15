import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Client } from '@elastic/elasticsearch';
import { sharedData } from '../../test/support/shared-data.ts';
import { bulkBody, chunks, fill, PLAIN, plainDocument } from './bare.ts';
import type { Row } from './dataset.ts';
import { type Answer, timed } from './measure.ts';
import type { Line } from './report.ts';
import { caughtUp, Rig } from './rig.ts';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'tr', 'ja', 'zh-CN'];
const MARKETS = 3;

const fileOf = (language: string): string => sharedData(`shopify/${language}/categories.txt.gz`);

/** Shopify's categories in seven languages and three markets. */
export async function manyPoints(): Promise<Line[]> {
  const language = { default: 'en', values: Object.fromEntries(LANGUAGES.map((value) => [value, {}])) };
  const market = { default: 'global', values: { global: {}, us: { fallback: 'global' }, eu: { fallback: 'global' } } };
  const rig = new Rig('servers', { dimensions: { language, market } });
  try {
    const bareMs = await barePoints(rig);
    const importMs = await timed(async () => {
      for (const value of LANGUAGES) await rig.run('import', fileOf(value), '--dim', `language:${value}`);
    });
    const { http } = await rig.serve();
    assert.deepEqual(
      (await caughtUp(http)).points.map(({ documents }: Answer) => documents),
      Array(21).fill(10_365),
    );
    const written = async (): Promise<number[]> => {
      const { indices } = await (await fetch(`${rig.env.ELASTICSEARCH_URL}/${rig.name}-*/_stats/indexing`)).json();
      return Object.keys(indices)
        .sort()
        .map((name) => indices[name].primaries.indexing.index_total);
    };
    const before = await written();
    const retitleMs = await timed(async () => {
      const { seq } = await http.send('PATCH', '/v1/folders/%2Fanimals-pet-supplies?dim=language:de', {
        title: 'Zoobedarf',
      });
      assert((await http.get('/v1/search', { q: 'zoobedarf', dim: 'language:de,market:eu', minSeq: seq })).total > 400);
    });
    const counts = (await written()).map((count, index) => count - (before[index] ?? 0));
    const subtree = Math.max(...counts);
    assert.equal(counts.filter((count) => count > subtree / 2).length, 3);
    return [
      {
        work: 'Shopify at 7 languages × 3 markets: seven imports, until searchable',
        unit: 'ms',
        value: importMs,
        baseline: ['`_bulk` of a plain document for each folder and point', bareMs],
        bound: 12,
      },
      {
        work: '… what they write',
        unit: 'documents',
        value: before.reduce((sum, count) => sum + count),
        baseline: ['one for each folder and point', 21 * 10_365],
      },
      { work: 'Retitling a root in German, until searchable', unit: 'ms', value: retitleMs },
      {
        work: '… what that writes',
        unit: 'documents',
        value: counts.reduce((sum, count) => sum + count),
        baseline: ['its subtree at all 21 points', 21 * subtree],
      },
    ];
  } finally {
    await rig.drop();
  }
}

/** The time that one plain index for each point takes to fill. */
async function barePoints(rig: Rig): Promise<number> {
  const elasticsearch = new Client({ node: rig.env.ELASTICSEARCH_URL });
  rig.beforeDrop(() => elasticsearch.close());
  const index = `${rig.name}-plain`;
  let ms = 0;
  for (const language of LANGUAGES) {
    const rows = categoriesIn(language);
    const bodies = chunks(rows).map((batch) => bulkBody(batch.map((row) => [row.id, plainDocument(row)])));
    for (let market = 0; market < MARKETS; market++) {
      ms += await fill(elasticsearch, index, PLAIN, bodies);
      assert.equal((await elasticsearch.count({ index })).count, 10_365);
      await elasticsearch.indices.delete({ index });
    }
  }
  return ms;
}

/** A line is like `gid://shopify/TaxonomyCategory/ap-2-1 : Animals > Pet Supplies > Bird Supplies`. */
function categoriesIn(language: string): Row[] {
  const text = gunzipSync(readFileSync(fileOf(language))).toString();
  const byId = new Map<string, Row>();
  for (const [, id = '', path = ''] of text.matchAll(/^gid:\S*\/(\S+) *: (.*)$/gm)) {
    const parent = id.includes('-') ? byId.get(id.replace(/-\d+$/, '')) : undefined;
    byId.set(id, { id, title: path.split(' > ').at(-1) ?? '', parent });
  }
  return [...byId.values()];
}
