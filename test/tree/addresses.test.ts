import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FoldexError } from '../../src/common/errors.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { givenTree, TestTree } from '../support/tree.ts';

const market = { default: 'global', values: { global: { segment: '' }, us: { fallback: 'global' } } };
const bare = { default: 'en', values: { en: { segment: '' }, de: { fallback: 'en' } } };
const hosts = {
  default: 'en',
  url: 'host' as const,
  values: { en: { host: 'example.com' }, de: { host: 'example.de' } },
};

forEachBackend((backend) => {
  it('gives each point its own address, which other siblings never change', async () => {
    const en = await givenTree(backend, LANGUAGES, '/Fruit/Apples', '/Fruit/Apples!');
    await en.at('de').update('/fruit', { title: 'Früchte' });
    await en.at('de').update('/fruit/apples', { title: 'Äpfel' });
    expect((await en.addresses('/fruit/apples')).items.map(({ locale, url }) => `${locale} ${url}`)).toEqual([
      'en /en/fruit/apples',
      'de /de/fruechte/aepfel',
      'de-CH /de_ch/fruechte/aepfel',
    ]);
    await en.delete('/fruit/apples');
    expect((await en.get('/fruit/apples-001')).url).toBe('/en/fruit/apples-001');
    await en.update('/fruit', { slug: 'by-hand' });
    expect((await en.update('/fruit', { title: 'Produce' })).value.slug).toBe('by-hand');
    expect((await en.update('/fruit', { slug: null })).value.slug).toBe('produce');
  });

  it('resolves an address from before a move or retitle, unless a live folder has taken it', async () => {
    const tree = await givenTree(backend, {}, '/A/B/C', '/X');
    await tree.update('/a', { title: 'A2' });
    await tree.move('/a/b', { parent: '/x' });
    await tree.delete('/a');
    for (const url of ['/a/b/c', '/a2/b/c', 'https://any.example/A/B/C/?q=1#top']) {
      expect(await tree.resolve(url)).toMatchObject({ url: '/x/b/c', moved: true, folder: { title: 'C' } });
    }
    await tree.add('/A/B');
    expect(await tree.resolve('/a/b')).toMatchObject({ url: '/a/b', moved: false });
    expect(await tree.resolve('/a/b/c')).toMatchObject({ url: '/x/b/c', moved: true });
    for (const url of ['/a2', '/nothing', '/']) await tree.refuses('folder_not_found', () => tree.resolve(url));
  });

  it('uses hosts and empty segments', async () => {
    const tree = await givenTree(backend, { dimensions: { language: hosts, market } }, '/US');
    await tree.at('de').update('/us', { title: 'USA' });
    expect((await tree.addresses('/us')).items.map(({ url }) => url)).toEqual([
      'https://example.com/us-001',
      'https://example.com/us/us-001',
      'https://example.de/usa',
      'https://example.de/us/usa',
    ]);
    expect((await tree.resolve('http://EXAMPLE.de/us/usa')).folder.dim).toEqual({ language: 'de', market: 'us' });
    expect((await tree.at('de').resolve('/usa')).moved).toBe(false);
    await tree.refuses('folder_not_found', () => tree.resolve('https://other.example/us-001'));
  });

  it('follows shortcuts, and reports a loop', async () => {
    const tree = await givenTree(backend, {}, '/Target');
    const shortcut = (title: string, properties = {}) => tree.create({ title, type: 'Shortcut', properties });
    await shortcut('To folder', { targetFolder: '/target' });
    await shortcut('Chain', { targetFolder: '/to-folder' });
    await shortcut('Outside', { targetUrl: 'https://example.org/x' });
    await shortcut('First');
    await tree.refuses('folder_not_found', () => tree.resolve('/first'), 'leads to no folder');
    await tree.add('/First/One', '/First/Two');
    expect(await tree.resolve('/chain')).toMatchObject({
      url: '/target',
      moved: false,
      folder: { title: 'Target' },
      shortcut: { title: 'Chain' },
    });
    expect([(await tree.resolve('/outside')).url, (await tree.resolve('/first')).url]).toEqual([
      'https://example.org/x',
      '/first/one',
    ]);
    await tree.refuses('invalid_property', () => shortcut('Script', { targetUrl: 'javascript:alert(1)' }));
    await tree.update('/to-folder', { properties: { targetFolder: '/chain' } });
    await tree.refuses('shortcut_loop', () => tree.resolve('/chain'));
  });

  it("resolves every folder's address to that folder and point, and every former one to some folder", async () => {
    const dimensions = fc.constantFrom(
      {},
      LANGUAGES.dimensions,
      { language: bare },
      { language: bare, market },
      { language: hosts, market },
    );
    const edit = fc.record({
      kind: fc.constantFrom('create', 'create', 'create', 'retitle', 'retitle', 'move', 'slug', 'adopt'),
      title: fc.constantFrom('de', 'De!', 'us', 'a', 'A?', 'ä', 'ae', '?', '!'),
      point: fc.nat(),
      folder: fc.nat(),
      other: fc.nat(),
    });
    const property = fc.asyncProperty(
      dimensions,
      fc.array(edit, { minLength: 15, maxLength: 30 }),
      async (dimensions, edits) => {
        const root = await givenTree(backend, { dimensions });
        const trees = (await root.schema()).points.map(({ label }) => new TestTree(root.app, label));
        const ids: string[] = [];
        const everSeen = new Set<string>();
        for (const { kind, title, point, folder, other } of edits) {
          const tree = [...trees, root.at('none')][point % (trees.length + 1)] as TestTree;
          const [id = '/none', parent = null] = [ids[folder % ids.length], ids[other % (ids.length + 1)]];
          await {
            create: async () => ids.push((await tree.create({ title, parent })).value.id),
            retitle: () => tree.update(id, { title }),
            move: () => tree.move(id, { parent }),
            slug: () => tree.update(id, { slug: other % 2 ? 'de' : 'a' }),
            adopt: () => tree.adopt(id, { from: '', recursive: true }),
          }
            [kind]()
            .catch((error) => expect(error).toBeInstanceOf(FoldexError));
          for (const known of ids) for (const { url } of (await root.addresses(known)).items) everSeen.add(url);
        }
        for (const tree of trees) {
          for (const folder of await tree.all())
            expect(await root.resolve(folder.url ?? '')).toEqual({ folder, url: folder.url, moved: false });
        }
        for (const url of everSeen) await expect(root.resolve(url)).resolves.toBeDefined();
        await root.expectSound();
        await root.app.close();
      },
    );
    await fc.assert(property, propertyRuns(backend.name === 'embedded' ? 25 : 4));
  });
});
