import { expect, it, onTestFinished } from 'vitest';
import { chromiumPath, launchChromium } from '../console/chromium.ts';
import { pdfOf, svgOf } from '../media/support.ts';
import { onBackend } from '../support/backends.ts';
import { assetApi, upload } from './support.ts';

onBackend('embedded', (backend) => {
  it.skipIf(!chromiumPath)('runs no script of an uploaded page or SVG, and still shows the SVG and a PDF', async () => {
    const api = await assetApi(backend.install());
    const urlOf = async (title: string, file: string | Buffer) =>
      `${api.url}/v1/files/${(await upload(api, title, file)).id}`;
    const script = '<script>document.documentElement.setAttribute("data-ran", "yes")</script>';
    const svg = await urlOf('logo.svg', svgOf(40, 20, script));
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const ran = () => page.evaluate('document.documentElement.getAttribute("data-ran")');

    await page.setContent(script);
    expect(await ran()).toBe('yes');
    for (const url of [svg, await urlOf('page.html', `<!doctype html><p>Text</p>${script}`)]) {
      await page.goto(url);
      expect([await ran(), await page.evaluate('origin')]).toEqual([null, 'null']);
    }

    await page.goto(`${api.url}/docs`);
    const width = `(async () => { const img = new Image(); img.src = "${svg}"; await img.decode(); return img.naturalWidth; })()`;
    expect(await page.evaluate(width)).toBe(40);

    const viewer = page.waitForEvent('framenavigated', (frame) => frame.url().startsWith('chrome-extension://'));
    await page.goto(await urlOf('manual.pdf', pdfOf([''])));
    await viewer;
  });
});
