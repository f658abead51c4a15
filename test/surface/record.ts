// Records the surface of a release: npx tsx test/surface/record.ts
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openFoldex } from '../../src/index.ts';
import { surfaceOf } from './surface.ts';

const { version } = (await import('../../package.json', { with: { type: 'json' } })).default;
const dataDir = mkdtempSync(join(tmpdir(), 'foldex-surface-'));
const foldex = await openFoldex({ dataDir, worker: false });
try {
  // The flag refuses a file that exists: a release's record is never rewritten.
  writeFileSync(`test/surface/released/${version}.txt`, `${surfaceOf(foldex).join('\n')}\n`, { flag: 'wx' });
} finally {
  await foldex.close();
  rmSync(dataDir, { recursive: true });
}
