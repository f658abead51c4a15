import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export async function launchChromium() {
  if (!chromiumPath) throw new Error('There is no chromium on PATH. Install it, as with "apt-get install chromium".');
  const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--no-first-run'];
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic', ...quiet] });
}

function isBuilt() {
  const builtAt = statSync(join(ROOT, 'dist/console/index.html'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = ['console', 'src/client'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  return [...sources, 'package-lock.json'].every((file) => statSync(join(ROOT, file)).mtimeMs < builtAt);
}

/** Brings dist/console up to date a file at a time, the page last, since another test may be serving it. */
export function buildConsole() {
  if (isBuilt()) return;
  mkdirSync(join(ROOT, 'dist'), { recursive: true });
  const built = mkdtempSync(join(ROOT, 'dist', '.console-'));
  try {
    const vite = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', 'console', '--outDir', built];
    execFileSync(process.execPath, vite, { cwd: ROOT, env: { ...process.env, NODE_ENV: 'production' }, stdio: 'pipe' });
    const files = readdirSync(built, { recursive: true, encoding: 'utf8' }).filter((file) => file !== 'index.html');
    for (const file of [...files, 'index.html'].filter((name) => statSync(join(built, name)).isFile())) {
      const target = join(ROOT, 'dist', 'console', file);
      mkdirSync(dirname(target), { recursive: true });
      renameSync(join(built, file), target);
    }
  } finally {
    rmSync(built, { recursive: true, force: true });
  }
}
