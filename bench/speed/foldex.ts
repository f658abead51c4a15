import assert from 'node:assert/strict';
import { join } from 'node:path';
import { type Dataset, lineOf, rootOf, writeCsv } from './dataset.ts';
import { type Answer, type Http, latencies, median, percentile, rate } from './measure.ts';
import { caughtUp, type Rig, type Run } from './rig.ts';
import { leavesOf, queriesOf, WRITES_TO_HIT } from './workload.ts';

export type BulkWork = 'import' | 'rebuild' | 'verify' | 'export';

/** Each is a whole command, from the start of its process to its end. */
export async function bulkWork(rig: Rig, { rows }: Dataset): Promise<Record<BulkWork, Run>> {
  const documents = async (): Promise<number> =>
    JSON.parse((await rig.run('index', 'status', '--json')).stdout).points[0].documents;
  await rig.run('init');
  const imported = await rig.run('import', writeCsv(join(rig.dir, 'tree.csv'), rows));
  assert.equal(await documents(), rows.length);
  const rebuild = await rig.run('reindex');
  assert.equal(await documents(), rows.length);
  const verify = await rig.run('index', 'verify');
  const exported = await rig.run('export');
  assert(exported.stdout.split('\n').length > rows.length);
  return { import: imported, rebuild, verify, export: { ...exported, stdout: '' } };
}

export interface Requests {
  startMs: number;
  byId: number;
  byPath: number;
  search: number;
  writeToHit: number;
  creates: number;
  createsUnindexed: number;
  moveLeaf: number;
  moveSubtree: number;
  moveSearchable: number;
  /** The median of one request at a time. */
  singleRead: number;
  singleWrite: number;
}

/** Against `foldex serve` as it comes: it logs each request, and indexes in the same process. */
export async function requests(rig: Rig, dataset: Dataset): Promise<Requests> {
  const leaves = await storedLeaves(rig, dataset);
  const { http, stop, startMs } = await rig.serve();
  const get = async (from: Http, key: 'id' | 'path', index: number): Promise<void> => {
    const leaf = leaves[index % leaves.length];
    assert.equal((await from.get(`/v1/folders/${leaf?.[key]}`)).id, leaf?.id);
  };
  const byId = await rate((index) => get(http, 'id', index));
  const byPath = await rate((index) => get(http, 'path', index + (leaves.length >> 1)));
  const search = await latencies(queriesOf(dataset), async ({ q, row }) => {
    const { total, facets } = await http.get('/v1/search', { q, facet: 'tree' });
    assert(
      facets.tree.some(({ title }: Answer) => title === rootOf(row).title),
      q,
    );
    assert.equal(
      facets.tree.reduce((sum: number, { count }: Answer) => sum + count, 0),
      total,
    );
  });

  // Outside the subtree that is moved, which keeps its size.
  const parents = leaves
    .filter(({ isMoved }) => !isMoved)
    .slice(0, 1000)
    .map(({ parentId }) => parentId);
  const create = (to: Http, title: string, index: number): Promise<Answer> =>
    to.send('POST', '/v1/folders', { title: `${title} ${index}`, parent: parents[index % parents.length] });
  const creates = await rate((index) => create(http, 'indexed', index));
  assert.equal((await caughtUp(http)).points[0].documents, dataset.rows.length + creates.sent);
  const hits = await latencies(range(WRITES_TO_HIT), async (index) => {
    const { id, title, seq } = await create(http, 'fresh', 100_000 + index);
    assert.equal((await http.get('/v1/search', { q: title, minSeq: seq })).items[0].id, id);
  });
  // Last, as for the baseline: the merges that follow them would slow whatever came next.
  const moved = await moves(http, dataset);
  await stop();

  const alone = await rig.serve('--no-worker');
  const unindexed = await rate((index) => create(alone.http, 'unindexed', index));
  const reads = await latencies(range(2200), (index) => get(alone.http, 'id', index));
  const writes = await latencies(range(330), (index) => create(alone.http, 'single', index));
  assert.equal((await alone.http.get('/v1/index')).lag, unindexed.sent + 330);
  await alone.stop();
  return {
    startMs,
    byId: byId.perSecond,
    byPath: byPath.perSecond,
    search: percentile(search, 0.95),
    writeToHit: percentile(hits, 0.95),
    creates: creates.perSecond,
    createsUnindexed: unindexed.perSecond,
    singleRead: median(reads),
    singleWrite: median(writes),
    ...moved,
  };
}

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

async function storedLeaves(
  rig: Rig,
  dataset: Dataset,
): Promise<{ id: string; parentId: string; path: string; isMoved: boolean }[]> {
  const app = await rig.open();
  const leaves = await app.tree.read((reader) =>
    Promise.all(
      leavesOf(dataset).map(async (row) => {
        const line = await Promise.all(lineOf(row).map(async ({ id }) => (await reader.byExternalId(id))?.folder));
        const path = encodeURIComponent(line.map((folder) => `/${folder?.name}`).join(''));
        return {
          id: line.at(-1)?.id ?? '',
          parentId: line.at(-2)?.id ?? '',
          path,
          isMoved: rootOf(row) === dataset.moved,
        };
      }),
    ),
  );
  await app.close();
  return leaves;
}

/** There and back, with the index at rest before each move. */
async function moves(
  http: Http,
  dataset: Dataset,
): Promise<Pick<Requests, 'moveLeaf' | 'moveSubtree' | 'moveSearchable'>> {
  const [subtree, target, leaf] = await Promise.all(
    [
      dataset.moved,
      dataset.target,
      leavesOf(dataset).find((row) => ![dataset.moved, dataset.target].includes(rootOf(row))),
    ].map((row) => http.get('/v1/lookup', { externalId: row?.id })),
  );
  const own = (await http.get('/v1/search', { under: target.id, limit: 0 })).total;
  const thereAndBack = async (
    folder: Answer,
    size: number,
    times: number,
  ): Promise<{ answer: number; searchable: number }> => {
    const [answers, searchable]: [number[], number[]] = [[], []];
    for (const index of range(2 * times)) {
      await caughtUp(http);
      const isThere = index % 2 === 0;
      const start = performance.now();
      const { seq } = await http.send('POST', `/v1/folders/${folder.id}/move`, {
        parent: isThere ? target.id : folder.parentId,
      });
      answers.push(performance.now() - start);
      const { total } = await http.get('/v1/search', { under: target.id, limit: 0, minSeq: seq });
      assert.equal(total, own + (isThere ? size : 0));
      searchable.push(performance.now() - start);
    }
    return { answer: median(answers), searchable: median(searchable) };
  };
  const small = await thereAndBack(leaf, 1, 10);
  const large = await thereAndBack(subtree, dataset.rows.filter((row) => rootOf(row) === dataset.moved).length, 3);
  return { moveLeaf: small.answer, moveSubtree: large.answer, moveSearchable: large.searchable };
}
