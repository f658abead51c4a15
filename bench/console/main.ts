// Opens a folder of 50 files and one of many in Chromium, and scrolls the large one.
//
//   npm run bench:console [-- --files 50000]
import { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { openApp } from '../../src/app.ts';
import { withTemporaryStore } from '../../src/cli/action.ts';
import { createClient } from '../../src/client/index.ts';
import { loadConfig } from '../../src/config/config.ts';
import { serve } from '../../src/http/serve.ts';
import { adminCaller } from '../../src/tree/permissions/caller.ts';
import { buildConsole, launchChromium } from '../../test/console/chromium.ts';

const FEW = 50;
const ROUNDS = 7;
const BATCH = 1000;
const SCROLL = { frames: 600, pixels: 120 };

const many = Number(parseArgs({ options: { files: { type: 'string', default: '50000' } } }).values.files);
const overrides = { MONGO_URL: '', ELASTICSEARCH_URL: '', HOST: '', PORT: '0', LOG_LEVEL: 'error' };
const app = await openApp(withTemporaryStore(await loadConfig({ overrides })));
const serving = await serve(app);
const client = createClient({ baseUrl: serving.url });

/** The files share their bytes, so drawing thumbnails is not measured. */
async function folderOf(count: number): Promise<string> {
  const { id } = await client.createFolder({ title: `${count} files` });
  const files = app.files.as(adminCaller('bench'));
  const image = await sharp({ create: { width: 600, height: 400, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  const bytes = await files.receive('photo.png', Readable.from([image]));
  for (let done = 0; done < count; done += BATCH) {
    const length = Math.min(BATCH, count - done);
    await files.place(
      id,
      Array.from({ length }, (_, at) => ({ bytes, input: { title: `photo-${done + at}.png` } })),
    );
  }
  await bytes.release();
  return id;
}

/** Milliseconds from the start of the page's load until its first thumbnail is drawn. */
async function open(page: Page, folder: string): Promise<number> {
  await page.goto(`${serving.url}/?folder=${folder}`);
  const shownAt = await page.waitForFunction(
    () => document.querySelector<HTMLImageElement>('.entry img')?.naturalWidth && performance.now(),
  );
  await page.waitForTimeout(500);
  return Number(await shownAt.jsonValue());
}

function median(times: number[]): number {
  return Math.round(times.toSorted((a, b) => a - b)[times.length >> 1] ?? 0);
}

const SCROLL_SCRIPT = `(async () => {
  const long = [];
  new PerformanceObserver((list) => long.push(...list.getEntries().map((task) => task.duration))).observe({ type: 'longtask' });
  for (let frame = 0; frame < ${SCROLL.frames}; frame++) {
    document.querySelector('.entries').scrollTop += ${SCROLL.pixels};
    await new Promise(requestAnimationFrame);
  }
  const reached = [...document.querySelectorAll('[data-entry]')].at(-1).dataset.entry;
  return reached + ' files passed, ' + long.length + ' tasks over 50 ms, the longest ' + Math.round(Math.max(0, ...long)) + ' ms';
})()`;

buildConsole();
const [small, large] = [await folderOf(FEW), await folderOf(many)];
await app.files.finishReading();
while ((await client.getIndexStatus()).lag > 0) await client.search({ minSeq: 'latest' }).catch(() => {});
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    times[0].push(await open(page, small));
    times[1].push(await open(page, large));
  }
  const [few, all] = [median(times[0]), median(times[1])];
  console.log(`Open ${FEW} files: ${few} ms; ${many} files: ${all} ms; ratio ${(all / few).toFixed(2)}`);
  for (const name of ['Grid', 'Table']) {
    await page.getByRole('button', { name, exact: true }).click();
    await open(page, large);
    console.log(`Scroll the ${name.toLowerCase()}: ${await page.evaluate(SCROLL_SCRIPT)}`);
  }
} finally {
  await browser.close();
  await serving.close();
  await app.close();
}
