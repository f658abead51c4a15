// npm run screenshot: draws docs/console.png from the example shop.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packageFile } from '../src/common/manifest.ts';
import { buildConsole, launchChromium } from '../test/console/chromium.ts';
import { freePort } from '../test/support/free-port.ts';

buildConsole();
const browser = await launchChromium();
const port = await freePort();
const demo = spawn(process.execPath, ['--import', 'tsx', packageFile('src/cli/main.ts'), 'demo'], {
  env: { ...process.env, PORT: String(port) },
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  await once(demo.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  const page = await browser.newPage({ viewport: { width: 1200, height: 680 }, deviceScaleFactor: 1.5 });
  await page.goto(`http://127.0.0.1:${port}/?dim=language:de&folder=/food-drink/fruit/apples`);
  await page.getByRole('treeitem', { selected: true }).waitFor();
  await page.locator('.loading').last().waitFor({ state: 'detached' });
  await page.screenshot({ path: packageFile('docs/console.png') });
} finally {
  demo.kill();
  await browser.close();
}
