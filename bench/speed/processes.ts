import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Dataset, writeCsv } from './dataset.ts';
import { percentile, rate, timed } from './measure.ts';
import type { Line } from './report.ts';
import { caughtUp, jobResult, peakMegabytes, Rig } from './rig.ts';

/** On an installation that is filled. */
export async function twoAgainstOne(rig: Rig): Promise<Line[]> {
  const [first, second] = [await rig.serve('--no-worker'), await rig.serve('--no-worker')];
  const { http } = first;
  const rebuild = async (): Promise<number> => {
    await caughtUp(http);
    return timed(async () =>
      assert((await jobResult(http, (await http.send('POST', '/v1/index/rebuild')).id)).documents > 0),
    );
  };
  const stops = [rig.worker()];
  await rebuild();
  const oneWorker = await rebuild();
  stops.push(rig.worker());
  await rebuild();
  const twoWorkers = await rebuild();
  await Promise.all(stops.map((stop) => stop()));

  const creates = async (name: string, other = http): Promise<number> => {
    const { id } = await http.send('POST', '/v1/folders', { title: name });
    const { perSecond, sent } = await rate((index) =>
      (index % 2 ? other : http).send('POST', '/v1/folders', { title: `${index}`, parent: id }),
    );
    assert.equal((await http.get(`/v1/folders/${id}/children`, { count: true, limit: 1 })).total, sent);
    return perSecond;
  };
  const [oneApi, twoApis] = [await creates('one'), await creates('two', second.http)];
  await Promise.all([first.stop(), second.stop()]);
  return [
    { work: 'Rebuild by two workers', unit: 'ms', value: twoWorkers, baseline: ['by one', oneWorker] },
    { work: 'Creates through two API processes', unit: '/s', value: twoApis, baseline: ['through one', oneApi] },
  ];
}

/** One embedded process imports and rebuilds, and is asked for a folder and for a search all the while. */
export async function answersWhileBusy({ rows }: Dataset): Promise<Line[]> {
  const rig = new Rig('embedded');
  try {
    const { http, url, pid } = await rig.serve();
    const { id } = await http.send('POST', '/v1/folders', { title: 'probe' });
    await caughtUp(http);
    const during = async (work: string, start: () => Promise<{ id: string }>): Promise<Line> => {
      const times: Promise<number>[] = [];
      let isDone = false;
      const ended = start()
        .then((job) => jobResult(http, job.id))
        .then(() => caughtUp(http))
        .finally(() => (isDone = true));
      // Sent by the clock, not after the last answer, so that a stall counts once for each request that it delays.
      for (; !isDone && times.length < 50_000; await setTimeout(50)) {
        times.push(
          timed(() => (times.length % 2 ? http.get(`/v1/folders/${id}`) : http.get('/v1/search', { q: 'probe' }))),
        );
      }
      assert.equal((await ended).points[0].documents, rows.length + 1);
      return { work, unit: 'ms', value: percentile(await Promise.all(times), 0.99), bound: 250 };
    };
    const body = readFileSync(writeCsv(join(rig.dir, 'tree.csv'), rows));
    return [
      await during('Get and search while it imports, p99', async () =>
        (await fetch(`${url}/v1/imports`, { method: 'POST', body })).json(),
      ),
      {
        work: 'Peak memory until then',
        unit: 'MB',
        value: peakMegabytes(readFileSync(`/proc/${pid}/status`, 'utf8')),
        bound: 512,
      },
      await during('Get and search while it rebuilds, p99', () => http.send('POST', '/v1/index/rebuild')),
    ];
  } finally {
    await rig.drop();
  }
}
