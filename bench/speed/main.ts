// npm run bench -- [--thin N] [servers] [embedded] [growth] [processes] [shapes] [points] [best] [busy] [delivery]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import type { BackendName } from '../../test/support/installation.ts';
import { servers } from '../../test/support/servers.ts';
import { hasSharedData } from '../../test/support/shared-data.ts';
import { Bare } from './bare.ts';
import { bestMatches } from './best.ts';
import { type Dataset, rootOf, thinned, wholeDataset } from './dataset.ts';
import { delivery } from './delivery.ts';
import { bulkWork, requests } from './foldex.ts';
import { typesenseSearch } from './peer.ts';
import { manyPoints } from './points.ts';
import { answersWhileBusy, twoAgainstOne } from './processes.ts';
import { type Line, report } from './report.ts';
import { Rig } from './rig.ts';
import { shapes } from './shapes.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { thin: { type: 'string', default: '1' } },
});
const wants = (part: string): boolean => positionals.length === 0 || positionals.includes(part);
if (!servers)
  throw new Error('The benchmark needs the servers: scripts/servers.sh start && eval "$(scripts/servers.sh env)"');

const dataset = thinned(wholeDataset(), Number(values.thin));
const count = (rows: readonly unknown[]): string => rows.length.toLocaleString('en');
const subtree = count(dataset.rows.filter((row) => rootOf(row) === dataset.moved));
console.log(
  `${count(dataset.rows)} folders (${dataset.name}); ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB; Node ${process.version}`,
);

async function measure<T>(
  backend: BackendName,
  data: Dataset,
  between?: (rig: Rig) => Promise<T>,
  after?: (rig: Rig) => Promise<void>,
) {
  const rig = new Rig(backend);
  try {
    const bulk = await bulkWork(rig, data);
    const extra = await between?.(rig);
    const figures = { bulk, extra, ...(await requests(rig, data)) };
    await after?.(rig);
    return figures;
  } finally {
    await rig.drop();
  }
}
type Figures = Omit<Awaited<ReturnType<typeof measure>>, 'extra'>;

async function beside(bare: Bare): Promise<{ ours: Figures; linesOf(figures: Figures): Line[] }> {
  const { insertMs, bulkMs } = await bare.load();
  const { extra: own, ...ours } = await measure('servers', dataset, (rig) => bare.ownDocuments(rig));
  const plain = await bare.requests();
  const storedPaths = await bare.moveStoredPaths();
  const typesense = await typesenseSearch(dataset);
  const peer = `Typesense (hits for ${Math.round(typesense.answered * 100)}%)`;
  const linesOf = ({ bulk, ...ours }: Figures): Line[] => [
    {
      work: 'Import, until searchable',
      unit: 'ms',
      value: bulk.import.ms,
      baseline: ['`insertMany` and `_bulk`', insertMs + bulkMs],
      bound: 3.5,
    },
    {
      work: 'Rebuild',
      unit: 'ms',
      value: bulk.rebuild.ms,
      baseline: ['`_bulk` of plain documents', bulkMs],
      bound: 2.75,
    },
    {
      work: '…',
      unit: 'ms',
      value: bulk.rebuild.ms,
      baseline: ["`_bulk` of Foldex's documents", own?.allMs ?? Number.NaN],
      bound: 1.5,
    },
    {
      work: `Moving ${subtree} folders: the answer`,
      unit: 'ms',
      value: ours.moveSubtree,
      baseline: ['moving a leaf', ours.moveLeaf],
      bound: 2,
    },
    { work: '…', unit: 'ms', value: ours.moveSubtree, baseline: ['`updateMany` on stored paths', storedPaths] },
    {
      work: '… until searchable',
      unit: 'ms',
      value: ours.moveSearchable,
      baseline: ['`_bulk` of their documents', own?.subtreeMs ?? Number.NaN],
      bound: 2,
    },
    {
      work: 'Durable creates',
      unit: '/s',
      value: ours.creates,
      baseline: ['Express, `insertOne`', plain.creates],
      bound: 0.8,
    },
    {
      work: '… with `--no-worker`',
      unit: '/s',
      value: ours.createsUnindexed,
      baseline: ['the same', plain.creates],
      bound: 0.8,
    },
    { work: 'Get by id', unit: '/s', value: ours.byId, baseline: ['Express, `findOne`', plain.byId], bound: 0.5 },
    { work: 'Get by path', unit: '/s', value: ours.byPath, baseline: ['Express, `findOne`', plain.byPath], bound: 0.5 },
    {
      work: 'From a write to its search hit, p95',
      unit: 'ms',
      value: ours.writeToHit,
      baseline: ['`insertOne`, index with refresh', plain.writeToHit],
      bound: 2.5,
    },
    {
      work: 'Search with the tree facet, p95',
      unit: 'ms',
      value: ours.search,
      baseline: ['fuzzy `multi_match`', plain.search],
      bound: 1,
    },
    { work: '…', unit: 'ms', value: ours.search, baseline: ['`match_phrase` on the title', plain.phrase], bound: 1.5 },
    { work: '…', unit: 'ms', value: ours.search, baseline: [peer, typesense.p95], bound: 2 },
    ...Object.entries(bulk).map(
      ([work, { megabytes }]): Line => ({ work: `Peak memory in ${work}`, unit: 'MB', value: megabytes, bound: 512 }),
    ),
  ];
  return { ours, linesOf };
}

function growth(large: Figures, small: Figures, name: string): Line[] {
  const line = (work: string, pick: (figures: Figures) => number, bound: number): Line => ({
    work,
    unit: 'ms',
    value: pick(large),
    baseline: [name, pick(small)],
    bound,
  });
  return [
    line('Import', ({ bulk }) => bulk.import.ms, 12),
    line('Rebuild', ({ bulk }) => bulk.rebuild.ms, 12),
    line('Verify', ({ bulk }) => bulk.verify.ms, 12),
    line('Export', ({ bulk }) => bulk.export.ms, 12),
    line('One get', ({ singleRead }) => singleRead, 1.5),
    line('One create', ({ singleWrite }) => singleWrite, 1.5),
  ];
}

if (['servers', 'embedded', 'growth', 'processes'].some(wants)) {
  const bare = new Bare(dataset);
  const { ours, linesOf } = await beside(bare).finally(() => bare.rig.drop());
  report('On the servers', linesOf(ours));
  if (wants('growth') || wants('processes')) {
    const tenth = thinned(dataset, 10);
    const processes = async (rig: Rig): Promise<void> => report('Two processes against one', await twoAgainstOne(rig));
    report(
      'Growth',
      growth(
        ours,
        await measure('servers', tenth, undefined, wants('processes') ? processes : undefined),
        `${count(tenth.rows)} folders`,
      ),
    );
  }
  if (wants('embedded')) {
    const embedded = await measure('embedded', dataset);
    // The baselines are still those of the servers, so of the ratios only that to Typesense has an aim here.
    const lines = linesOf(embedded).map((line) =>
      line.baseline && !line.baseline[0].startsWith('Typesense') ? { ...line, bound: undefined } : line,
    );
    report('Embedded', [
      ...lines,
      { work: 'From start to the first answer', unit: 'ms', value: embedded.startMs, bound: 1000 },
    ]);
  }
}
if (wants('busy')) report('Embedded, while it works', await answersWhileBusy(dataset));
if (wants('shapes')) report('Shapes', await shapes());
if (wants('points') && hasSharedData) report('Many points', await manyPoints());
if (wants('best') && hasSharedData) report("Shoppers' queries", await bestMatches());
if (wants('delivery') && hasSharedData) report("A shop: Shopify's categories with 50,000 refs", await delivery());
