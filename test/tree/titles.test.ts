import { expect, it } from 'vitest';
import { comparableTitleIn } from '../../src/text/equal-titles.ts';
import { slugFrom } from '../../src/text/names.ts';
import { addFolder, newFolder } from '../../src/tree/rules/save-folder.ts';
import { forEachBackend } from '../support/backends.ts';
import { givenTree, tester } from '../support/tree.ts';

const SETTINGS = { dimensions: { language: { default: 'tr', values: { tr: {}, ja: {} } } } };

it.each([
  ['tr', 'Kadın', 'KADIN', true],
  ['tr', 'iç giyim', 'İÇ GİYİM', true],
  ['tr', 'Kır', 'Kir', false],
  ['en', 'Kadın', 'KADIN', false],
  ['en', 'Ice Cream', 'Ice  \u200bCream\u200e', true],
  ['de', 'Tischdecke', 'Tisch\u00addecke', true],
  ['en', 'Apple', '\u0410pple', true],
  ['ru', 'Сок', 'Cок', true],
  ['ru', 'A', '\u0410', false],
  ['el', 'οδός', 'ΟΔΌΣ', true],
  ['en', "Men's T-Shirts", 'Men’s T\u2011Shirts', true],
  ['en', 'm²', 'm2', false],
  ['en', '👩\u200d💻', '👩💻', false],
  ['fa', 'نامه\u200cای', 'نامهای', false],
])('at %s, compares %s with %s as equal: %s', (locale, a, b, isEqual) => {
  expect(comparableTitleIn(locale, a) === comparableTitleIn(locale, b)).toBe(isEqual);
});

it.each([
  ['tr', 'Gözlük', 'gozluk'],
  ['tr', 'İç Giyim', 'ic-giyim'],
  ['sv', 'Kläder', 'klader'],
  ['de-CH', 'Äpfel & Öl', 'aepfel-oel'],
  ['da', 'Blåbær', 'blaabaer'],
  ['ru', 'Пальто', 'palto'],
  ['uk', 'Книги', 'knyhy'],
  ['ca', 'Col·lecció', 'colleccio'],
  ['en', 'Men’s Shoes', 'mens-shoes'],
  ['de', 'Tisch\u00addecke', 'tischdecke'],
  ['ja', 'コーヒー', 'kohi'],
])('at %s, spells %s as %s', (locale, title, slug) => {
  expect(slugFrom(title, locale)).toBe(slug);
});

forEachBackend((backend) => {
  it('finds and refuses titles by Turkish case, and keeps a pair that is stored', async () => {
    const tree = await givenTree(backend, SETTINGS, '/Kadın', '/Kır', '/Kir', '/Wifi', '/Gözlük');
    expect(await tree.lookup({ titlePath: '/KADIN' })).toMatchObject({ title: 'Kadın' });
    expect(await tree.lookup({ titlePath: '/KIR' })).toMatchObject({ title: 'Kır' });
    expect(await tree.lookup({ titlePath: '/WIFI' })).toMatchObject({ title: 'Wifi' });
    expect(await tree.lookup({ titlePath: '/gözlük' })).toMatchObject({ name: 'goezluek', slug: 'gozluk' });
    for (const title of ['KADIN', 'Ka\u200bdın']) await tree.refuses('title_taken', () => tree.create({ title }));
    await tree.refuses('invalid_request', () => tree.create({ title: '\u200b\u3164' }), 'must not be empty');

    const variants = [{ key: 'language:tr', title: 'KADIN', slug: '', properties: {} }];
    await tree.app.tree.write(tester, (tx) =>
      addFolder(tx, newFolder(tx, { parentId: null, variants }), { tolerate: () => true }),
    );
    const second = await tree.lookup({ titlePath: '/KADIN' });
    expect([second.title, (await tree.lookup({ titlePath: '/Kadın' })).title]).toEqual(['KADIN', 'Kadın']);
    await tree.update(second.id, { properties: { kept: true } });
  });

  it('takes a slug in any script, and resolves it with or without percent-encoding', async () => {
    const ja = await (await givenTree(backend, SETTINGS)).at('ja').add('/Dogs');
    expect((await ja.update('/dogs', { slug: '犬用品' })).value.url).toBe('/ja/犬用品');
    for (const url of ['/ja/犬用品', encodeURI('/ja/犬用品')]) {
      expect(await ja.resolve(url)).toMatchObject({ folder: { name: 'dogs' }, moved: false });
    }
    await ja.refuses('folder_not_found', () => ja.resolve('/ja/%zz'));
    for (const slug of ['a/b', 'Ä', 'a--b', 'a\u200bb', '%41', ''])
      await ja.refuses('invalid_request', () => ja.update('/dogs', { slug }));
    await ja.expectSound();
  });
});
