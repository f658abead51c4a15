import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Folders } from '../../src/service/folder-service.ts';
import { addAssociations } from '../../src/tree/associations/associations.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import { writeCsv } from './dataset.ts';
import { range } from './foldex.ts';
import { type Answer, type Http, latencies, median, timed } from './measure.ts';
import type { Line } from './report.ts';
import { caughtUp, Rig } from './rig.ts';

export async function shapes(): Promise<Line[]> {
  const rig = new Rig('servers');
  try {
    const [wide, narrow] = [
      { id: 'wide', title: 'wide' },
      { id: 'narrow', title: 'narrow' },
    ];
    const children = range(100_150).map((index) => ({
      id: `c${index}`,
      title: `item ${(index * 7919) % 100_151}`,
      parent: index < 150 ? narrow : wide,
    }));
    await rig.run('import', writeCsv(join(rig.dir, 'wide.csv'), [wide, narrow, ...children]));
    const { http } = await rig.serve();
    return [
      ...(await manyChildren(http)),
      ...(await depth(rig, http)),
      ...(await manyAssociations(rig, http)),
      await editsDuringMove(http),
    ];
  } finally {
    await rig.drop();
  }
}

const typical = async (times: number, work: (index: number) => Promise<unknown>): Promise<number> =>
  median(await latencies(range(times), work));

async function manyChildren(http: Http): Promise<Line[]> {
  const lines: Line[] = [];
  for (const sort of ['position', 'title', 'name']) {
    let cursor: string | undefined;
    const page = async (folder: string): Promise<void> => {
      const { items, nextCursor } = await http.get(`/v1/folders/%2F${folder}/children`, {
        sort,
        ...(cursor && { cursor }),
      });
      assert.equal(items.length, 100);
      cursor = folder === 'wide' ? nextCursor : undefined;
    };
    const small = await typical(110, () => page('narrow'));
    const first = await timed(() => page('wide'));
    const compared: Partial<Line> = lines[0] ? { baseline: ['by position', lines[0].value], bound: 40 } : {};
    lines.push(
      { work: `100,000 children by ${sort}: the first page`, unit: 'ms', value: first, ...compared },
      {
        work: '… each further page',
        unit: 'ms',
        value: await typical(110, () => page('wide')),
        baseline: ['of 150 children', small],
      },
    );
  }
  return lines;
}

async function depth(rig: Rig, http: Http): Promise<Line[]> {
  const ensure = (levels: number): Promise<Answer> =>
    http.send('POST', '/v1/folders/ensure', { titlePath: range(levels).join('/') });
  const [deep, shallow] = [await ensure(128), await ensure(5)];
  // Each read follows another process's write, which empties the cache.
  const other = new Folders((await rig.open()).tree, adminCaller('bench'));
  const read = async (key: string): Promise<number> => {
    const times: number[] = [];
    for (const index of range(30)) {
      await other.update('/narrow', { properties: { key, index } });
      await caughtUp(http);
      times.push(await timed(() => http.get(`/v1/folders/${encodeURIComponent(key)}`)));
    }
    return median(times);
  };
  assert.equal(deep.ancestors.length, 127);
  return [
    {
      work: 'Depth 128: get by id, uncached',
      unit: 'ms',
      value: await read(deep.id),
      baseline: ['depth 5', await read(shallow.id)],
    },
    {
      work: '… by path',
      unit: 'ms',
      value: await read(deep.path),
      baseline: ['depth 5', await read(shallow.path)],
      bound: 4,
    },
  ];
}

async function manyAssociations(rig: Rig, http: Http): Promise<Line[]> {
  const { tree } = await rig.open();
  const folders: Answer[] = [];
  for (const count of [49_950, 150]) {
    const folder = await http.send('POST', '/v1/folders', { title: `${count} associations` });
    const links = range(count).map((index) => ({ ref: `asset:${index}`, key: null }));
    await tree.write(adminCaller('bench'), (tx) => addAssociations(tx, folder.id, links), { bulk: true });
    folders.push(folder);
  }
  await caughtUp(http);
  const compare = async (
    work: string,
    run: (url: string, index: number) => Promise<unknown>,
    bound?: number,
  ): Promise<Line> => {
    const times: number[] = [];
    for (const { id } of folders)
      times.push(await typical(20, (index) => run(`/v1/folders/${id}/associations`, index)));
    return { work, unit: 'ms', value: times[0] ?? 0, baseline: ['of 150', times[1] ?? 0], bound };
  };
  return [
    await compare('50,000 associations: a page', async (url) => assert.equal((await http.get(url)).items.length, 100)),
    await compare(
      '… one more, until searchable',
      async (url, index) => {
        const association = `${url}:${index}`;
        const { seq } = await http.send('PUT', `${url}/${encodeURIComponent(association)}`);
        assert.equal((await http.get('/v1/search', { association, minSeq: seq })).total, 1);
      },
      3,
    ),
  ];
}

/** Asked without `minSeq`, which would wait for the move. */
async function editsDuringMove(http: Http): Promise<Line> {
  const { id: parent } = await http.send('POST', '/v1/folders', { title: 'meanwhile' });
  await caughtUp(http);
  const { seq } = await http.send('POST', '/v1/folders/%2Fwide/move', { parent: '/narrow' });
  const times: number[] = [];
  const edit = async (): Promise<void> => {
    await http.send('POST', '/v1/folders', { title: `${times.length}`, parent });
    const isCounted = async (): Promise<boolean> =>
      (await http.get('/v1/search', { parent, limit: 0 })).total > times.length;
    for (const end = Date.now() + 60_000; !(await isCounted()); await setTimeout(20)) assert(Date.now() < end);
  };
  while ((await http.get('/v1/search', { limit: 0 })).seq < Number(seq) && times.length < 1000) {
    times.push(await timed(edit));
    await setTimeout(200);
  }
  assert(times.length > 0);
  const work = 'While 100,000 folders move: another create, until a search by parent has it, at worst';
  return { work, unit: 'ms', value: Math.max(...times), bound: 1000 };
}
