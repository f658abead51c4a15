import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { median, timed } from '../speed/measure.ts';
import type { Line } from '../speed/report.ts';
import { Rig } from '../speed/rig.ts';

const MEGABYTES = 2048;
const ROUNDS = 3;
const BARE = fileURLToPath(new URL('bare-pipe.mjs', import.meta.url));

/** A file of 2 GB up and down over HTTP, to a directory, in turns with a bare Node server. */
export async function measureTransfer(): Promise<Line[]> {
  const rig = new Rig('embedded');
  try {
    const [foldex, bare] = [await rig.serve(), await rig.listen([BARE])];
    await foldex.http.send('POST', '/v1/folders', { title: 'Large' });
    const block = randomBytes(1024 * 1024);
    const hashes = new Set<string>();
    const send = async (method: string, url: string): Promise<void> => {
      const req = request(url, { method, headers: { 'content-length': MEGABYTES * block.length } });
      const [[res]] = await Promise.all([once(req, 'response'), pipeline(Array(MEGABYTES).fill(block), req)]);
      hashes.add(((await json(res)) as { file: { hash: string } }).file.hash);
    };
    const receive = async (url: string): Promise<void> => {
      const [res] = (await once(request(url).end(), 'response')) as [IncomingMessage];
      let size = 0;
      for await (const chunk of res) size += chunk.length;
      assert.equal(size, MEGABYTES * block.length);
    };
    const works = [
      () => send('POST', `${foldex.url}/v1/folders/%2Flarge/files?title=large&onConflict=replace`),
      () => send('PUT', bare.url),
      () => receive(`${foldex.url}/v1/files/%2Flarge%2Flarge`),
      () => receive(bare.url),
    ];
    const times = works.map((): number[] => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, work] of works.entries()) times[index]?.push(await timed(work));
    assert.equal(hashes.size, 1);
    const [up = 0, bareUp = 0, down = 0, bareDown = 0] = times.map(median);
    const peak = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${foldex.pid}/status`, 'utf8'))?.[1]) / 1024;
    return [
      { work: 'Upload of 2 GB', unit: 'ms', value: up, baseline: ['a bare pipe with its hash', bareUp], bound: 1.5 },
      { work: 'Download of 2 GB', unit: 'ms', value: down, baseline: ['a bare pipe', bareDown], bound: 1.5 },
      { work: "The service's peak memory", unit: 'MB', value: peak, bound: 256 },
    ];
  } finally {
    await rig.drop();
  }
}
