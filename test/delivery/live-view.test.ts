import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import type { Client } from '../../src/client/index.ts';
import { announceTimes } from '../../src/tree/schedules/announce-times.ts';
import { type Api, startApi } from '../http/api.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { TestTree } from '../support/tree.ts';

forEachBackend((backend) => {
  let api: Api;
  let tree: TestTree;
  let admin: Client;
  let browser: Client;
  let token: string;
  beforeAll(async () => {
    const installation = backend.install({
      ...LANGUAGES,
      nodeTypes: { Folder: { properties: { cost: { type: 'keyword', private: true } } } },
      roles: { browser: { grants: [{ actions: ['browse'] }] } },
    });
    api = await startApi(installation, { worker: false });
    tree = new TestTree(api.app);
    token = await api.token('browser');
    [admin, browser] = [api.clientOf(await api.token('admin')), api.clientOf(token)];
  });
  afterEach(() => vi.useRealTimers());

  it('treats a hidden subtree as absent, after one write', async () => {
    await tree.add('/A/Sale/Socks', '/A/Shoes', '/A/Winter/Skis');
    await tree.associate('/a/sale/socks', 'sock');
    const before = await tree.seq();
    expect(await admin.scheduleFolder({ folder: '/a/sale', hidden: true })).toMatchObject({
      live: false,
      schedule: { hidden: true },
    });
    expect(await tree.seq()).toBe(before + 1);
    await admin.scheduleFolder({ folder: '/a/winter/skis', until: '2020-01-01' });

    expect(await admin.getFolder({ folder: '/a/sale/socks' })).toMatchObject({ live: false, schedule: null });
    await expect(admin.getFolder({ folder: '/a/sale/socks', view: 'live' })).rejects.toMatchObject({ status: 404 });
    await expect(browser.resolveUrl({ url: '/en/a/sale/socks' })).rejects.toMatchObject({ status: 404 });
    await expect(browser.getFolder({ folder: '/a', view: 'all' })).rejects.toMatchObject({ status: 403 });
    for (const sort of ['position', 'title'] as const) {
      const page = await browser.listChildren({ folder: '/a', sort, count: true, limit: 1 });
      expect(page).toMatchObject({ total: 2, items: [{ title: 'Shoes' }] });
      const rest = await browser.listChildren({ folder: '/a', sort, cursor: `${page.nextCursor}` });
      expect(rest.items).toMatchObject([{ title: 'Winter', hasChildren: false }]);
    }
    expect((await browser.lookupFolders({ folders: ['/a/sale', '/a/shoes', '/none'] })).items).toMatchObject([
      null,
      { title: 'Shoes' },
      null,
    ]);
    expect((await browser.lookupRefs({ refs: ['sock'] })).items).toEqual([{ ref: 'sock', folders: [] }]);

    await admin.copyFolder({ folder: '/a/sale', parent: '/a', title: 'Copy' });
    await admin.unscheduleFolder({ folder: '/a/sale' });
    expect(await tree.live().titles('/a')).toEqual(['Sale', 'Shoes', 'Winter']);
  });

  it('holds at one point and those that fall back to it, and makes no variant', async () => {
    await tree.at('none').add('/B');
    await admin.scheduleFolder({ folder: '/b', dim: 'language:de', hidden: true });
    expect((await browser.listAddresses({ folder: '/b' })).items.map(({ url }) => url)).toEqual(['/en/b']);
    expect((await tree.at('de_CH').get('/b')).schedule).toEqual({
      hidden: true,
      from: null,
      until: null,
      dim: { language: 'de' },
    });
    expect((await tree.variants('/b')).items).toHaveLength(1);
    await expect(browser.getFolder({ folder: '/b', dim: 'none' })).rejects.toMatchObject({ status: 404 });
  });

  it('changes menus when a time comes, and then tells the feed once', async () => {
    await tree.add('/C/Advent');
    const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
    const [from, until, between, after] = [inMinutes(10), inMinutes(20), inMinutes(15), inMinutes(20)];
    await tree.associate('/c/advent', 'candle');
    const { seq } = await tree.schedule('/c/advent', { from, until });
    const count = async () => (await browser.getTree({ folder: '/c', counts: true })).refCount;
    expect(await count()).toBe(0);
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(between) });
    expect(await count()).toBe(1);
    vi.setSystemTime(after);
    expect(await count()).toBe(0);
    expect(await tree.seq()).toBe(seq);
    await Promise.all([announceTimes(api.app.tree), announceTimes(api.app.tree)]);
    expect((await tree.changes({ after: seq })).items.flatMap(({ fields }) => fields)).toEqual([
      { field: 'live', from: false, to: true },
      { field: 'live', from: true, to: false },
    ]);
  });

  it('includes the last day whole, and refuses times that are unclear', async () => {
    await tree.add('/D');
    const { value } = await tree.schedule('/d', { from: '2030-12-01T08:00+01:00', until: '2030-12-24' });
    expect(value.schedule).toMatchObject({ from: '2030-12-01T07:00:00.000Z', until: '2030-12-25T00:00:00.000Z' });
    await tree.refuses('invalid_request', () => tree.schedule('/d', { from: '2030-12-01T08:00' }), /offset/);
    await tree.refuses('invalid_request', () => tree.schedule('/d', { from: '2030-02-30' }));
    await tree.refuses(
      'invalid_request',
      () => tree.schedule('/d', { from: '2031-01-01', until: '2030-01-01' }),
      /later/,
    );
  });

  it('keeps private properties from a browser', async () => {
    await tree.create({ title: 'E', externalId: 'e/1', properties: { cost: 'low', color: 'red' } });
    expect((await browser.getFolder({ folder: 'externalId:e/1' })).properties).toEqual({ color: 'red' });
    expect((await browser.listVariants({ folder: '/e' })).items[0]?.properties).toEqual({ color: 'red' });
    expect((await browser.getSchema()).nodeTypes.Folder?.properties).toEqual({});
    expect((await admin.getFolder({ folder: '/e', view: 'live' })).properties).toEqual({ cost: 'low', color: 'red' });
  });

  it('sends a menu with chosen fields, compressed, and with an ETag that outlives other writes', async () => {
    await tree.add('/F/One/Deep');
    const line = 'GET /v1/tree?depth=1&fields=title,url&counts=true';
    const menu = await api.send(line, { token });
    expect(menu.headers.get('content-encoding')).toBe('gzip');
    const node = (title: string, url: string, children: unknown[]) => ({
      id: expect.any(String),
      title,
      url,
      refCount: 0,
      children,
    });
    expect(menu.body.items.at(-1)).toEqual(node('F', '/en/f', [node('One', '/en/f/one', [])]));
    const again = () => api.send(line, { token, headers: { 'if-none-match': `${menu.headers.get('etag')}` } });
    await tree.update('/f/one/deep', { title: 'Deeper' });
    expect((await again()).status).toBe(304);
    await tree.associate('/f/one/deep', 'ref');
    expect((await again()).body.items.at(-1).refCount).toBe(1);
    expect((await api.send('GET /v1/tree?fields=colour', { token })).code).toBe('invalid_request');
    expect((await browser.getFolder({ folder: '/f/one/deep' })).ancestors.map(({ url }) => url)).toEqual([
      '/en/f',
      '/en/f/one',
    ]);
  });

  it('lists the live addresses in a sitemap', async () => {
    await tree.add('/G/Hidden');
    await tree.at('de').update('/g', { title: 'Ge', slug: 'gemüse' });
    await tree.schedule('/g/hidden', { hidden: true });
    const xml = await (await admin.getSitemap({ base: 'https://shop.example/a&b/' })).text();
    expect(xml).toContain('<url><loc>https://shop.example/a&#38;b/en/g</loc>');
    expect(xml).toContain('hreflang="de-CH" href="https://shop.example/a&#38;b/de_ch/gem%C3%BCse"');
    expect(xml).not.toContain('hidden');
    await expect(admin.getSitemap({ base: 'https://shop.example', page: 2 })).rejects.toMatchObject({ status: 404 });
  });
});
