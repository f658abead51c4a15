import { execFileSync } from 'node:child_process';
import { packageFile } from '../../src/common/manifest.ts';
import { buildConsole, chromiumPath } from '../console/chromium.ts';

/** Tests start the built command: it is what users run, and it starts in a third of the time. */
export default function build() {
  execFileSync(process.execPath, [packageFile('node_modules/typescript/bin/tsc'), '--noCheck'], {
    cwd: packageFile('.'),
    stdio: 'inherit',
  });
  // Here, since Vite refuses two builds at once.
  if (chromiumPath) buildConsole();
}
