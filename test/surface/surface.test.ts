import { readdirSync, readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { openFoldex } from '../../src/index.ts';
import { onBackend } from '../support/backends.ts';
import { surfaceOf } from './surface.ts';

const RELEASES = 'test/surface/released';

onBackend('embedded', (backend) => {
  it.for(readdirSync(RELEASES))('still offers every route, command, setting and export of %s', async (file) => {
    const foldex = await openFoldex({ dataDir: backend.install().env.FOLDEX_DATA_DIR, worker: false });
    onTestFinished(() => foldex.close());
    const offered = new Set(surfaceOf(foldex));
    const released = readFileSync(`${RELEASES}/${file}`, 'utf8').trim().split('\n');
    expect(released.filter((line) => !offered.has(line))).toEqual([]);
  });
});
