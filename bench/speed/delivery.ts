import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Client } from 'undici';
import { sharedData } from '../../test/support/shared-data.ts';
import { sample } from './dataset.ts';
import { type Answer, median, timed } from './measure.ts';
import type { Line } from './report.ts';
import { caughtUp, Rig } from './rig.ts';

const REFS = 50_000;
const MENU = '/v1/tree?view=live&depth=2&fields=title,url&counts=true';

/** A shop on the servers: Shopify's categories, with each ref in two of them. */
export async function delivery(): Promise<Line[]> {
  const rig = new Rig('servers');
  try {
    const categories = sharedData('shopify/en/categories.txt.gz');
    const lines = gunzipSync(readFileSync(categories)).toString().split('\n');
    const paths = lines.flatMap((line) => (line.startsWith('gid') ? line.slice(line.indexOf(' : ') + 3) : []));
    const picked = sample(paths, 2 * REFS);
    const rows = Array.from({ length: REFS }, (_, index) => `sku-${index},"${picked[index]}|${picked[REFS + index]}"`);
    writeFileSync(join(rig.dir, 'refs.csv'), ['sku,category', ...rows].join('\n'));
    await rig.run('import', categories);
    const assigned = await rig.run('import', 'refs.csv', '--ref', 'sku', '--link', 'category', '--json');
    assert.equal(JSON.parse(assigned.stdout).created, REFS);

    const { http, url } = await rig.serve();
    await caughtUp(http);
    let menu: Answer;
    const first = await timed(async () => (menu = await http.get(MENU)));
    const root = menu.items.toSorted((a: Answer, b: Answer) => b.refCount - a.refCount)[0];
    const leaf = await http.get('/v1/lookup', {
      titlePath: paths
        .at(-1)
        ?.split(' > ')
        .map((title) => title.replaceAll('/', '\\/'))
        .join('/'),
    });
    assert(root.refCount > REFS / 10 && root.children[0].children.length > 0 && !leaf.hasChildren);

    // Each is timed until its last byte has arrived.
    const client = new Client(url);
    const fetchBytes = async (path: string): Promise<void> => {
      const { statusCode, body } = await client.request({
        method: 'GET',
        path,
        headers: { 'accept-encoding': 'gzip' },
      });
      assert((await body.arrayBuffer()).byteLength > 0 && statusCode === 200);
    };
    const [get, cached] = await inTurns(
      1000,
      () => timed(() => fetchBytes(`/v1/folders/${leaf.id}`)),
      () => timed(() => fetchBytes(MENU)),
    );
    await client.close();

    const hide = async ({ id }: Answer): Promise<number> => {
      const ms = await timed(async () => {
        await http.send('PUT', `/v1/folders/${id}/schedule`, { hidden: true });
        assert((await http.get('/v1/search', { view: 'live', limit: 1 })).total < paths.length);
      });
      await http.send('DELETE', `/v1/folders/${id}/schedule`);
      await caughtUp(http);
      return ms;
    };
    const [hideLeaf, hideRoot] = await inTurns(
      30,
      () => hide(leaf),
      () => hide(root),
    );
    return [
      { work: 'Import of the assignments, until searchable', unit: 'ms', value: assigned.ms },
      { work: 'The first three-level menu with counts', unit: 'ms', value: first },
      { work: '… while nothing has changed', unit: 'ms', value: cached, baseline: ['one get', get], bound: 3 },
      {
        work: 'Hide the largest root, until a search shows it',
        unit: 'ms',
        value: hideRoot,
        baseline: ['a leaf', hideLeaf],
        bound: 2,
      },
    ];
  } finally {
    await rig.drop();
  }
}

/** The medians of two timings, taken in turns so that both meet the same load. The first tenth only warms up. */
async function inTurns(rounds: number, a: () => Promise<number>, b: () => Promise<number>): Promise<[number, number]> {
  const times: [number, number][] = [];
  while (times.length < rounds) times.push([await a(), await b()]);
  const counted = times.slice(rounds / 10);
  return [median(counted.map(([ms]) => ms)), median(counted.map(([, ms]) => ms))];
}
