// Measures the work on files, each part beside its baseline in the same run.
//
//   npm run bench:files [-- --pdf FILE]
//
// vipsthumbnail and pdftotext come from conda-forge, through micromamba, or else from the PATH.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sharedData } from '../../test/support/shared-data.ts';
import { report } from '../speed/report.ts';
import { measureMedia } from './media.ts';
import { measureTransfer } from './transfer.ts';

const { values } = parseArgs({
  options: { pdf: { type: 'string', default: sharedData('files/GeoTopo-komprimiert.pdf') } },
});
if (!existsSync(values.pdf)) throw new Error('Name a long PDF with --pdf FILE.');

function peersFolder(): string {
  const prefix = join(process.env.SERVERS_DIR ?? `/var/tmp/foldex-servers-${userInfo().uid}`, 'media-peers');
  const install = ['create', '--quiet', '--yes', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
  try {
    if (!existsSync(prefix)) execFileSync('micromamba', [...install, 'poppler', 'libvips'], { stdio: 'inherit' });
    return join(prefix, 'bin');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'foldex-bench-files-'));
try {
  report('Files', [...(await measureTransfer()), ...(await measureMedia(scratch, peersFolder(), values.pdf))]);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
