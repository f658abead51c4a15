import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { chromiumPath, launchChromium } from '../console/chromium.ts';
import { onBackend } from '../support/backends.ts';
import { startScript } from '../support/processes.ts';

const START = fileURLToPath(new URL('../../examples/storefront/start.mjs', import.meta.url));

onBackend('embedded', (backend) => {
  it.skipIf(!chromiumPath)('serves the example shop to a visitor', async () => {
    const installation = backend.install();
    const shop = startScript(installation, START, []);
    // It stops its own Foldex, which a SIGKILL would leave running.
    installation.beforeDrop(() => shop.kill('SIGTERM'));
    const [[, origin], browser] = await Promise.all([shop.printed(/Shop: (\S+)\/en/), launchChromium()]);
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    const linksIn = (name: string) => page.locator(`:is(nav, ul)[aria-label="${name}"] a`).allTextContents();
    const follow = async (name: string, url: string) => {
      await page.getByRole('link', { name, exact: true }).first().click();
      await page.waitForURL(origin + url);
    };

    await page.goto(`${origin}/en/garden/tools`);
    expect(page.url()).toBe(`${origin}/en/garden/garden-tools`);
    expect(await page.getByLabel('Menu').textContent()).toBe(
      'Garden (5)Garden tools (3)Pots (2)Kitchen (4)Cookware (2)Knives (2)Sale (3)',
    );
    expect(await page.getByLabel('Breadcrumbs').textContent()).toBe('Garden › Garden tools');

    await follow('Sale', '/en/sale');
    expect(await linksIn('Our picks')).toEqual(['Casserole', 'Spade', 'Herb planter']);
    await follow('red (2)', '/en/sale?color=red');
    expect(await linksIn('Products')).toEqual(['Casserole', 'Spade']);
    await follow('Spade', '/en/garden/garden-tools/spade');
    await follow('Deutsch', '/de/garten/werkzeug/spaten');
    expect(await page.getByLabel('Breadcrumbs').textContent()).toBe('Garten › Werkzeug › Spaten');

    const box = page.getByRole('combobox', { name: 'Suche' });
    await box.fill('brot');
    await expect.poll(() => page.locator('option').allTextContents(), { timeout: 30_000 }).toContain('Brotmesser');
    await box.press('Enter');
    await page.waitForURL(`${origin}/de?q=brot`);
    expect(await linksIn('Suche')).toContain('Brotmesser');
    for (const hiddenOrPrivate of ['star', 'northwind', '<qq>']) {
      await page.goto(`${origin}/en?q=${encodeURIComponent(hiddenOrPrivate)}`);
      expect(await page.locator('main').textContent()).toBe(`Search: ${hiddenOrPrivate}Nothing was found.`);
    }
    expect((await page.goto(`${origin}/en/advent`))?.status()).toBe(404);

    const sitemap = await (await page.request.get(`${origin}/sitemap.xml`)).text();
    expect(sitemap.match(/<loc>/g)).toHaveLength(2 * (7 + 8));
    expect(sitemap).toContain(`hreflang="de" href="${origin}/de/garten/werkzeug"`);
    expect(errors).toEqual([]);
  });
});
