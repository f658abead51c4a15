// npm run screenshot: draws docs/console.png from the example shop.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import sharp from 'sharp';
import { createClient } from '../src/client/index.ts';
import { packageFile } from '../src/common/manifest.ts';
import { buildConsole, launchChromium } from '../test/console/chromium.ts';
import { freePort } from '../test/support/free-port.ts';

const ball = (x: number, y: number, r: number, fill: string): string =>
  `<circle cx="${x}" cy="${y}" r="${r}" fill="${fill}"/>`;
const leaf = (x: number, y: number): string =>
  `<path d="M${x} ${y}q0-50 14-70" stroke="#5b3a1e" stroke-width="9" fill="none"/><path d="M${x + 8} ${y - 36}q40-60 100-30q-40 60-100 30" fill="#4c9a45"/>`;
const apple = (fill: string): string => leaf(300, 150) + ball(258, 252, 108, fill) + ball(342, 252, 108, fill);

/** Each picture's background and shapes. */
const PICTURES = {
  'Gala.jpg': ['#fde8e0', apple('#d6402f')],
  'Granny Smith.jpg': ['#eef6dc', apple('#8cc33f')],
  'Orangen.jpg': ['#fff1d6', leaf(300, 140) + ball(300, 250, 122, '#f5921e')],
  'Zwetschgen.jpg': ['#ece6f7', leaf(350, 170) + ball(225, 280, 82, '#6a4a9c') + ball(355, 255, 98, '#523680')],
};

buildConsole();
const browser = await launchChromium();
const port = await freePort();
const demo = spawn(process.execPath, ['--import', 'tsx', packageFile('src/cli/main.ts'), 'demo'], {
  env: { ...process.env, PORT: String(port) },
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  await once(demo.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  const client = createClient({ baseUrl: `http://127.0.0.1:${port}` });
  const folder = '/food-drink/fruit';
  for (const [title, [background, shapes]] of Object.entries(PICTURES)) {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="600" height="450"><rect width="600" height="450" fill="${background}"/>${shapes}</svg>`;
    await client.uploadFile({ folder, title, file: await sharp(Buffer.from(svg)).jpeg().toBuffer() });
  }
  const description = '<p>Frisch vom Hof, <strong>täglich</strong> geliefert.</p>';
  await client.updateFolder({ folder, dim: 'language:de', aliases: ['Obst'], properties: { description } });
  await client.search({ minSeq: 'latest' });
  const page = await browser.newPage({ viewport: { width: 1320, height: 720 }, deviceScaleFactor: 1.5 });
  await page.goto(`http://127.0.0.1:${port}/?dim=language:de&folder=${folder}`);
  await page.getByRole('treeitem', { selected: true }).press('ArrowRight');
  await page.getByRole('heading', { level: 1 }).click();
  await page.waitForFunction(
    `[...document.querySelectorAll('.entry img')].filter((image) => image.naturalWidth).length === 4`,
  );
  await page.locator('.loading').last().waitFor({ state: 'detached' });
  await page.screenshot({ path: packageFile('docs/console.png') });
} finally {
  demo.kill();
  await browser.close();
}
