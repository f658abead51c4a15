import { readFileSync } from 'node:fs';
import axe from 'axe-core';
import type { Browser, BrowserContextOptions, Locator, Page, Request } from 'playwright-core';
import { beforeAll, describe, expect, onTestFinished } from 'vitest';
import { packageFile } from '../../src/common/manifest.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { type Api, finished, startApi } from '../http/api.ts';
import { Installation } from '../support/installation.ts';
import { chromiumPath, launchChromium } from './chromium.ts';
import { hand } from './hands.ts';

const PATIENCE_MS = 40_000;

export const SHOP_SETTINGS = JSON.parse(readFileSync(packageFile('examples/foldex.config.json'), 'utf8'));

export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: PATIENCE_MS });
}

export const fileOf = (name: string, content: string | Buffer) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});

let browser: Browser;

/** A suite with a browser and a built console. */
export function inBrowser(name: string, suite: () => void) {
  describe.skipIf(!chromiumPath)(name, () => {
    beforeAll(async () => {
      browser = await launchChromium();
      return () => browser.close();
    });
    suite();
  });
}

/** An empty embedded service, for one test. */
export function startService(settings?: SettingsInput, options?: Parameters<typeof startApi>[1]) {
  const installation = new Installation('embedded', settings);
  onTestFinished(() => installation.drop(), 120_000);
  return startApi(installation, options);
}

/** A service with the example shop, indexed. */
export async function startShop(settings?: SettingsInput) {
  const api = await startService({ ...SHOP_SETTINGS, ...settings });
  await importText(api, readFileSync(packageFile('examples/shop.csv'), 'utf8'));
  return api;
}

export async function importText({ client }: Api, file: string) {
  expect(await finished(client, await client.startImport({ file }))).toMatchObject({ state: 'done' });
  await client.search({ minSeq: 'latest' });
}

/** Opens the console. The test fails if the page throws, logs an error, breaks its policy or asks another origin. */
export async function openConsole(api: Api, query = '', options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, baseURL: api.url, ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const editor = new Editor(await context.newPage(), api.url);
  onTestFinished(async () => {
    const faults = [...editor.faults];
    await context.close();
    expect(faults).toEqual([]);
  }, 120_000);
  await editor.page.goto(`/${query}`);
  return editor;
}

/** Somebody at the console. Things are found as a screen reader names them. */
export class Editor {
  readonly faults: string[] = [];
  #shots = 0;
  readonly #expected: string[] = [];
  /** The requests under way, apart from the one that waits for the journal. */
  readonly #reads = new Set<Request>();

  constructor(
    readonly page: Page,
    origin: string,
  ) {
    page.on('pageerror', (error) => this.faults.push(String(error.stack)));
    page.on('request', (request) => {
      // Chromium's own PDF viewer is an extension.
      const url = new URL(request.url());
      if (url.origin !== origin && !url.protocol.startsWith('chrome'))
        this.faults.push(`A request to ${request.url()}`);
      if (!url.searchParams.has('wait')) this.#reads.add(request);
    });
    page.on('requestfinished', (request) => this.#reads.delete(request));
    page.on('requestfailed', (request) => this.#reads.delete(request));
    // Chromium logs each breach of the content security policy as an error.
    page.on('console', (message) => {
      const isExpected = this.#expected.some((text) => message.text().includes(text));
      if (message.type() === 'error' && !isExpected) this.faults.push(`${message.text()} ${message.location().url}`);
    });
  }

  /** Chromium also logs each request that fails. These statuses and network errors are part of the test. */
  expectRefusals(...kinds: (number | `net::${string}`)[]) {
    this.#expected.push(...kinds.map((kind) => (typeof kind === 'number' ? `with a status of ${kind}` : kind)));
  }

  role(role: Parameters<Page['getByRole']>[0], name?: string | RegExp, within: Page | Locator = this.page) {
    return within.getByRole(role, { name, exact: true });
  }

  row(title: string) {
    return this.role('treeitem', title);
  }

  field(label: string, within: Page | Locator = this.page) {
    return within.getByLabel(label, { exact: true });
  }

  get dialog() {
    return this.role('dialog');
  }

  /** Clicks a control, or reaches and presses it by keyboard. */
  use(control: Locator) {
    return hand.use(control);
  }

  click(name: string | RegExp, within?: Locator) {
    return this.use(this.role('button', name, within));
  }

  openMenuOf(control: Locator) {
    return hand.openMenuOf(control);
  }

  async fill(field: Locator, text: string) {
    await hand.reach(field);
    await field.fill(text);
  }

  async choose(select: Locator, option: string | { value: string }) {
    await hand.reach(select);
    await select.selectOption(option);
  }

  async attach(input: Locator, files: Parameters<Locator['setInputFiles']>[0]) {
    await hand.reach(input);
    await input.setInputFiles(files);
  }

  visit(view: string) {
    return this.use(this.role('link', view, this.role('navigation', 'Views')));
  }

  sees(text: string | RegExp, within: Page | Locator = this.page) {
    return within.getByText(text).first().waitFor();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** The titles in the open folder's grid or table. */
  entries() {
    return this.page.locator('.entry .title').allInnerTexts();
  }

  entry(title: string) {
    return this.page.locator('.entry').filter({ has: this.page.getByText(title, { exact: true }) });
  }

  /** Whether the browser would ask before the page is left. */
  warnsOnLeaving() {
    return this.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
  }

  /** The tree's rows, each indented by its level. */
  rows() {
    return this.role('treeitem').evaluateAll((rows) =>
      rows.map((row) => ' '.repeat(Number(row.ariaLevel) - 1) + row.ariaLabel),
    );
  }

  /** Waits until these rows follow each other. */
  async seesRows(...rows: string[]) {
    await eventually(async () => `|${(await this.rows()).join('|')}|`).toContain(`|${rows.join('|')}|`);
  }

  async isOn(title: string) {
    await eventually(() => this.page.evaluate(() => document.activeElement?.ariaLabel)).toBe(title);
  }

  /** Waits until the open node's page is whole, and none of its reads is under way. */
  async hasLoaded() {
    await this.role('heading', 'History').waitFor();
    await eventually(async () => (await this.page.locator('.loading').count()) + this.#reads.size).toBe(0);
  }

  /** The message of a field, as it is read out with it. */
  descriptionOf(field: Locator) {
    return field.evaluate((input) => input.ariaDescribedByElements?.[0]?.textContent);
  }

  address(key: string) {
    return new URL(this.page.url()).searchParams.get(key);
  }

  /** Runs axe on what is shown, in light and dark, and checks that nothing is wider than the window. */
  async audit() {
    const { page } = this;
    await eventually(() => page.locator('.loading').count()).toBe(0);
    if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      await this.#shoot(colorScheme);
      const options = { resultTypes: ['violations'], ...(colorScheme === 'dark' && { runOnly: ['cat.color'] }) };
      const rules = { 'color-contrast-enhanced': { enabled: false } };
      const { violations } = await page.evaluate<axe.AxeResults>(`axe.run(${JSON.stringify({ ...options, rules })})`);
      const faults = violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
      expect(faults, colorScheme).toEqual([]);
    }
    const overflowing = await page
      .locator('html, .main-pane, .node-page, .details, .dialog')
      .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className));
    expect(overflowing).toEqual([]);
  }

  /** With CONSOLE_SHOTS set to a directory, each audited view is drawn there, as it is and at a phone's width. */
  async #shoot(theme: string) {
    const directory = process.env.CONSOLE_SHOTS;
    const size = this.page.viewportSize();
    if (!directory || !size) return;
    const name = `${expect.getState().currentTestName?.split(' > ').at(-1)?.slice(0, 14).replace(/\W+/g, '-')}-${++this.#shots}`;
    for (const viewport of [{ width: 390, height: 844 }, size]) {
      await this.page.setViewportSize(viewport);
      await this.page.waitForTimeout(150);
      await this.page.screenshot({ path: `${directory}/${name}-${theme}-${viewport.width}.png` });
    }
  }
}
