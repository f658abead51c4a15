import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { onBackend } from '../support/backends.ts';
import { startServer } from '../support/processes.ts';

const FOLDEX = `foldex() { "${process.execPath}" "${resolve('dist/src/cli/main.js')}" "$@"; }`;

onBackend('embedded', (backend) => {
  it('prints what the tutorial says, for each of its commands', async () => {
    const installation = backend.install();
    const blocks = [...readFileSync('docs/tutorial.md', 'utf8').matchAll(/^```sh\n(.*?)^```/gms)].map(
      ([, block = '']) => block,
    );
    expect(blocks).toContain('foldex serve\n');
    let host = '';
    for (const block of blocks) {
      if (block === 'foldex serve\n') {
        host = new URL((await startServer(installation)).url).host;
        continue;
      }
      // Each "#>" line becomes a separator, and has to occur in what was printed since the one before.
      const expected = [...block.matchAll(/^#> (.*)/gm)].map(([, text]) => text);
      const script = block.replace(/^#> .*/gm, "printf '\\0'").replaceAll('localhost:3000', host);
      const options = { cwd: installation.dir, env: { PATH: process.env.PATH, ...installation.env } };
      const { stdout } = await promisify(execFile)('sh', ['-ec', `${FOLDEX}\n${script}`], options);
      const printed = stdout.split('\0');
      for (const [index, text] of expected.entries()) expect(printed[index], block).toContain(text);
    }
  });
});
