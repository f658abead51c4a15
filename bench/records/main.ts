// npm run bench:records -- [--size RECORDS]
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Client } from '@elastic/elasticsearch';
import { MongoClient } from 'mongodb';
import { servers } from '../../test/support/servers.ts';
import { bulkBody, sendBulks } from '../speed/bare.ts';
import { sample } from '../speed/dataset.ts';
import { type Answer, type Http, latencies, median, percentile, timed } from '../speed/measure.ts';
import { report } from '../speed/report.ts';
import { caughtUp, Rig, type Run } from '../speed/rig.ts';
import { Catalogue, type Category, type Product, TAXONOMY } from './catalogue.ts';
import { serverMs } from './server-time.ts';

const PROPERTIES = { colour: { type: 'keyword' }, brand: { type: 'keyword' }, price: { type: 'number' } } as const;
const SETTINGS = { nodeTypes: { Product: { kind: 'record' as const, properties: PROPERTIES } } };
const FACETS = ['tree', 'properties.colour', 'properties.brand'];
const PAGES = 110;

const { values } = parseArgs({ options: { size: { type: 'string', default: '1000000' } } });
const size = Number(values.size);
assert(Number.isInteger(size) && size >= 100, '--size takes a number from 100');
assert(servers, 'The benchmark needs the servers: scripts/servers.sh start && eval "$(scripts/servers.sh env)"');

async function inRig<T>(work: (rig: Rig, elasticsearch: Client) => Promise<T>): Promise<T> {
  const rig = new Rig('servers', SETTINGS);
  const elasticsearch = new Client({ node: rig.env.ELASTICSEARCH_URL });
  rig.beforeDrop(() => elasticsearch.close());
  return work(rig, elasticsearch).finally(() => rig.drop());
}

/** The whole command, into an installation that has the categories. */
async function importInto(rig: Rig, elasticsearch: Client, catalogue: Catalogue): Promise<Run & { serversMs: number }> {
  await rig.run('init');
  await rig.run('import', TAXONOMY);
  await rig.run('add', '/Products');
  const file = catalogue.writeCsv(join(rig.dir, 'products.csv'));
  const used = (): Promise<number> => serverMs(rig.env.MONGO_URL ?? '', elasticsearch);
  const before = await used();
  const run = await rig.run('import', file, '--type', 'Product', '--under', '/products', '--link', 'categories');
  const serversMs = (await used()) - before;
  const { points, lag } = JSON.parse((await rig.run('index', 'status', '--json')).stdout);
  assert.deepEqual([points[0].items, lag], [catalogue.size, 0]);
  return { ...run, serversMs };
}

/** One plain document for each product, with the paths that it lies below. They are built before the clock starts. */
async function bareLoad(rig: Rig, elasticsearch: Client, catalogue: Catalogue): Promise<number> {
  const plain = ({ sku, categories, ...rest }: Product) => ({
    _id: sku,
    ...rest,
    categories: categories.map(({ id }) => id),
    under: categories.flatMap(({ titles }) => titles.map((_, depth) => titles.slice(0, depth + 1).join('/'))),
  });
  const batches = [...catalogue.batches()].map((batch) => batch.map(plain));
  const bodies = batches.map((batch) => bulkBody(batch.map(({ _id, ...source }) => [_id, source])));
  const mongo = new MongoClient(rig.env.MONGO_URL ?? '', { writeConcern: { w: 'majority' } });
  rig.beforeDrop(() => mongo.close());
  const products = mongo.db().collection<{ _id: string }>('plain');
  const insertMs = await timed(async () => {
    for (const batch of batches) await products.insertMany(batch);
  });
  const [index, keyword] = [`${rig.name}-plain`, { type: 'keyword' } as const];
  await elasticsearch.indices.create({
    index,
    settings: { refresh_interval: -1, number_of_replicas: 0 },
    mappings: {
      properties: {
        title: { type: 'text' },
        colour: keyword,
        brand: keyword,
        price: { type: 'double' },
        categories: keyword,
        under: keyword,
      },
    },
  });
  return insertMs + (await sendBulks(elasticsearch, index, bodies));
}

/** The p95 of the pages, and of the queries that Foldex says it sent for them, with the hits' sources. */
async function categoryPages(http: Http, elasticsearch: Client, catalogue: Catalogue): Promise<[number, number]> {
  const { itemsAlias } = (await caughtUp(http)).points[0];
  const categories = sample(
    catalogue.categories.filter(({ titles }) => titles.length <= 2),
    PAGES,
  );
  const pages: { path: string; query: Answer; total: number }[] = [];
  for (const { id } of categories) {
    const under = (await http.get('/v1/lookup', { externalId: id })).id;
    const path = `/v1/search?kind=record&under=${under}&sort=properties.price&${FACETS.map((name) => `facet=${name}`).join('&')}`;
    const { explain, total } = await http.get(`${path}&explain=true`);
    pages.push({ path, query: explain.query, total });
  }
  assert(pages.some(({ total }) => total > 0));
  const ours = await latencies(pages, async ({ path, total }) => assert.equal((await http.get(path)).total, total));
  const straight = await latencies(pages, async ({ query: { stored_fields: _, ...query }, total }) => {
    const { hits } = await elasticsearch.search({ index: itemsAlias, ...query, _source: true });
    assert.equal((hits.total as { value: number }).value, total);
  });
  return [percentile(ours, 0.95), percentile(straight, 0.95)];
}

/** The median answer to moving a category there and back, with the index at rest before each move. */
async function moveMs(http: Http, { id }: Category, times: number): Promise<number> {
  const folder = await http.get('/v1/lookup', { externalId: id });
  const target = await http.send('POST', '/v1/folders', { title: `Target of ${folder.name}` });
  const count = async (under: string): Promise<number> => {
    await caughtUp(http);
    return (await http.get('/v1/search', { kind: 'record', under, limit: 0 })).total;
  };
  const [own, answers] = [await count(folder.id), [] as number[]];
  for (let move = 0; move < 2 * times; move++) {
    const parent = move % 2 === 0 ? target.id : folder.parentId;
    answers.push(await timed(() => http.send('POST', `/v1/folders/${folder.id}/move`, { parent })));
    assert.equal(await count(target.id), move % 2 === 0 ? own : 0);
  }
  return median(answers);
}

const [catalogue, tenth] = [new Catalogue(size), new Catalogue(Math.round(size / 10))];
const count = (number: number): string => number.toLocaleString('en');
console.log(
  `${count(size)} records in ${count(catalogue.categories.length)} categories; ${cpus().length} × ${cpus()[0]?.model}`,
);
const bareMs = await inRig((rig, elasticsearch) => bareLoad(rig, elasticsearch, catalogue));
const small = await inRig((rig, elasticsearch) => importInto(rig, elasticsearch, tenth));
await inRig(async (rig, elasticsearch) => {
  const { ms, megabytes, serversMs } = await importInto(rig, elasticsearch, catalogue);
  const { http } = await rig.serve();
  const [page, straight] = await categoryPages(http, elasticsearch, catalogue);
  const leaf = await moveMs(http, catalogue.categories.at(-1) as Category, 5);
  const move = await moveMs(http, catalogue.moved, 3);
  report('Records', [
    {
      work: 'Import, until searchable',
      unit: 'ms',
      value: ms,
      baseline: ['`insertMany` and `_bulk`', bareMs],
      bound: 4,
    },
    { work: '…', unit: 'ms', value: ms, baseline: [`${count(tenth.size)} records`, small.ms], bound: 12 },
    {
      work: "The servers' processor time in it, for each core",
      unit: 'ms',
      value: serversMs / cpus().length,
      baseline: ['`insertMany` and `_bulk`', bareMs],
    },
    { work: 'Peak memory in the import', unit: 'MB', value: megabytes, bound: 512 },
    {
      work: 'A category page with three facets, p95',
      unit: 'ms',
      value: page,
      baseline: ['its query, sent straight', straight],
      bound: 2,
    },
    {
      work: `Moving a category with ${count(tenth.size)} records: the answer`,
      unit: 'ms',
      value: move,
      baseline: ['moving a leaf', leaf],
      bound: 2,
    },
  ]);
});
