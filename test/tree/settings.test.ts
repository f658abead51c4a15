import { expect, it } from 'vitest';
import { TreeSettings } from '../../src/schema/settings.ts';
import { applySettings } from '../../src/tree/maintenance/apply-settings.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, TestTree, tester } from '../support/tree.ts';

const apply = (tree: TestTree, settings: object, force = false) =>
  applySettings(tree.app.tree, tester, TreeSettings.parse(settings), { force });
const languages = (values: object) => ({ dimensions: { language: { default: 'en', values } } });

forEachBackend((backend) => {
  it('keeps all data visible when dimensions are added, and another process follows', async () => {
    const installation = backend.install();
    const [tree, other] = [new TestTree(await installation.open()), new TestTree(await installation.open())];
    await other.add('/Before');
    await apply(tree, LANGUAGES);
    await other.at('de').update('/before', { title: 'Vorher' });
    const market = { default: 'global', values: { global: {}, us: { fallback: 'global' } } };
    expect(await apply(tree, { dimensions: { market, ...LANGUAGES.dimensions } })).toMatchObject({
      changed: true,
      affected: 0,
    });
    expect(await other.at('language:de_CH,market:us').get('/before')).toMatchObject({
      title: 'Vorher',
      variant: { language: 'de', market: 'global' },
    });
    expect((await other.at('market:us').get('/before')).title).toBe('Before');
    expect((await apply(tree, LANGUAGES)).affected).toBe(0);
    expect((await apply(tree, LANGUAGES)).changed).toBe(false);
  });

  it('refuses with a count what would hide data, and loses nothing when forced', async () => {
    const en = await givenTree(backend, LANGUAGES, '/English');
    await en.at('de').add('/Eins/Zwei');
    await en.refuses('invalid_settings', () => apply(en, languages({ en: {} })), '2 stored folders');
    await en.refuses(
      'invalid_settings',
      () => apply(en, languages({ en: {}, de: {}, de_CH: {} })),
      'hidden at language:de_CH',
    );
    expect((await apply(en, languages({ en: {} }), true)).affected).toBe(2);
    await apply(en, LANGUAGES);
    expect(await en.at('de').titlePaths()).toEqual(['/Eins', '/Eins/Zwei']);
    await en.expectSound();
  });

  it('refuses node types that stored folders do not fit', async () => {
    const album = (settings: object) => ({ nodeTypes: { Album: settings } });
    const tree = await givenTree(backend, album({ properties: { year: { type: 'keyword' } } }));
    await tree.create({ title: 'A', type: 'Album', properties: { year: 'MMXX' } });
    await tree.create({ title: 'B', parent: '/a' });
    await tree.refuses('invalid_settings', () => apply(tree, {}), 'no type Album');
    await tree.refuses(
      'invalid_settings',
      () => apply(tree, album({ properties: { year: { type: 'number' } } })),
      'expected a number',
    );
    await tree.refuses(
      'invalid_settings',
      () => apply(tree, album({ open: true, children: [] })),
      'not allowed below Album',
    );
  });

  it('makes slugs anew that a forced fallback would make siblings share', async () => {
    const en = await givenTree(backend, languages({ en: {}, de: {} }), '/Gift');
    await en.at('de').add('/Gift!');
    await en.refuses('invalid_settings', () => apply(en, languages({ en: {}, de: { fallback: 'en' } })), 'slug');
    await apply(en, languages({ en: {}, de: { fallback: 'en' } }), true);
    expect((await en.at('de').all()).map(({ url }) => url)).toEqual(['/de/gift', '/de/gift-001']);
  });

  it('applies the file to a new store, and warns of one that differs later', async () => {
    const installation = backend.install(LANGUAGES);
    await installation.open();
    installation.writeSettings(languages({ en: {}, fr: {} }));
    const warnings: string[] = [];
    const log = { debug() {}, info() {}, error() {}, warn: (_: object, message: string) => warnings.push(message) };
    expect((await new TestTree(await installation.open({}, { log })).schema()).points).toHaveLength(3);
    expect(warnings).toEqual([expect.stringContaining('foldex settings apply')]);
    expect((await new TestTree(await installation.open({}, { settings: 'apply' })).schema()).points).toHaveLength(2);
  });
});
