import { describe, expect, it } from 'vitest';
import { parseSettings } from '../../src/config/settings-file.ts';
import { Space } from '../../src/dimensions/space.ts';
import { forEachBackend, LANGUAGES } from '../support/backends.ts';
import { givenTree, numbers } from '../support/tree.ts';

const market = {
  default: 'global',
  values: { global: {}, us: { fallback: 'global', excludes: { language: ['de_CH'] } }, ch: { fallback: 'global' } },
};

describe('points', () => {
  const space = new Space({ ...LANGUAGES.dimensions, market });

  it('gives up the dimension that is declared first last', () => {
    const chain = space.point('language:de_CH,market:ch').chain.map((key) => Object.values(space.dimOf(key)).join());
    expect(chain).toEqual(['de_CH,ch', 'de_CH,global', 'de,ch', 'de,global', '']);
  });

  it('takes defaults for what is left out, in either spelling', () => {
    expect(space.point('market=us').dim).toEqual({ language: 'en', market: 'us' });
    expect(space.point('market=us&language=de')).toBe(space.point({ language: 'de', market: 'us' }));
    expect(space.point('language:de_CH').locale).toBe('de-CH');
    expect(space.points).toHaveLength(8);
  });

  it.each([
    'language:de_CH,market:us',
    'language:fr',
    'colour:red',
    'de',
    'language:de,language:en',
    'language:constructor',
    'toString:x',
  ])('refuses %s', (dim) =>
    expect(() => space.point(dim)).toThrow(expect.objectContaining({ code: 'invalid_dimension' })),
  );

  it.each([
    [{ dimension: {} }, 'dimension: unknown key'],
    [{ dimensions: { language: { default: 'en', values: { de: {} } } } }, 'en is not among the values'],
    [{ dimensions: { language: { default: 'a', values: { a: { fallback: 'b' }, b: { fallback: 'a' } } } } }, 'loop'],
    [
      { dimensions: { language: { default: 'a', values: { a: { segment: 'x' }, b: { segment: 'x' } } } } },
      'both be at /x',
    ],
    [{ dimensions: { language: { default: 'a', url: 'host', values: { a: {} } } } }, 'host name is needed'],
    [
      { dimensions: { n: { default: 'n0', values: Object.fromEntries(numbers(257).map((value) => [value, {}])) } } },
      'limit is 256',
    ],
    [{ nodeTypes: { A: { superTypes: ['B'] }, B: { superTypes: ['A'] } } }, 'inherits from itself'],
    [{ nodeTypes: { A: { children: ['Nope'] } } }, 'no type Nope'],
    [{ nodeTypes: { A: { properties: { title: { type: 'text' } } } } }, 'title cannot be a property'],
    [{ nodeTypes: { A: { properties: { n: { type: 'number', default: 'x' } } } } }, 'default is invalid'],
    [{ nodeTypes: { A: { properties: { d: { type: 'date', range: 'soon' } } } } }, 'interval'],
    [{ nodeTypes: { A: { filing: '/Archive/{shot:year}' } } }, 'names no property'],
  ])('refuses the settings %j', (settings, message) => expect(() => parseSettings(settings, 'file')).toThrow(message));
});

forEachBackend((backend) => {
  const translated = async () => {
    const en = await givenTree(backend, LANGUAGES, '/Top/Middle/Leaf', '/Other');
    for (const [path, title] of Object.entries({
      '/top': 'Oben',
      '/top/middle': 'Mitte',
      '/top/middle/leaf': 'Blatt',
      '/other': 'Anderes',
    })) {
      await en.at('de').update(path, { title });
    }
    return { en, de: en.at('de'), ch: en.at('de_CH') };
  };

  it('moves at every point, and retitles where the variant is read', async () => {
    const { en, de, ch } = await translated();
    await en.move('/top/middle', { parent: '/other' });
    await de.update('/other', { title: 'Neu' });
    const leaves = await Promise.all([en, de, ch].map((tree) => tree.get('/other/middle/leaf')));
    expect(leaves.map(({ titlePath }) => titlePath)).toEqual([
      '/Other/Middle/Leaf',
      '/Neu/Mitte/Blatt',
      '/Neu/Mitte/Blatt',
    ]);
    expect(leaves[2]).toMatchObject({
      dim: { language: 'de_CH' },
      variant: { language: 'de' },
      url: '/de_ch/neu/mitte/blatt',
    });
  });

  it('refuses to hide by accident, naming the point', async () => {
    const { en, de } = await translated();
    await en.add('/English/Child');
    await en.refuses('parent_not_in_dimension', () => de.update('/english/child', { title: 'Kind' }), 'language:de');
    await en.refuses('parent_not_in_dimension', () => de.create({ parent: '/english', title: 'Kind' }), 'language:de');
    await en.refuses('parent_not_in_dimension', () => en.move('/top/middle', { parent: '/english' }), 'language:de');
    await en.refuses('parent_not_in_dimension', () => en.copy('/top/middle', { parent: '/english' }), 'language:de');
    await en.refuses('not_empty', () => de.removeVariant('/top'), 'language:de');
    await en.refuses('not_in_dimension', () => de.get('/english'), 'language:en');
    await en.refuses('not_in_dimension', () => de.update('/english', { properties: { a: 1 } }));
    expect(await de.titles(null)).toEqual(['Oben', 'Anderes']);
  });

  it('names each point at which a title would be taken', async () => {
    const { de, ch } = await translated();
    await ch.update('/other', { title: 'Anders' });
    await de.refuses('title_taken', () => de.update('/top', { title: 'anders' }), /at language:de_CH\./);
    await de.refuses('title_taken', () => de.update('/other', { title: 'OBEN' }), /at language:de\./);
  });

  it('copies the variant that was read before writing at a point, with its associations', async () => {
    const { en, de, ch } = await translated();
    await de.update('/top', { properties: { a: 1, b: 2 } });
    await de.associate('/top', 'german');
    await en.update('/top', { name: 'renamed' });
    await ch.update('/renamed', { name: 'top' });
    expect((await en.variants('/top')).items).toHaveLength(2);

    await ch.update('/top', { properties: { b: null, c: 3 } });
    expect(await ch.get('/top')).toMatchObject({ title: 'Oben', variant: { language: 'de_CH' } });
    expect([(await ch.get('/top')).properties, (await de.get('/top')).properties]).toEqual([
      { a: 1, c: 3 },
      { a: 1, b: 2 },
    ]);
    await ch.dissociate('/top', 'german');
    expect([await en.refs('/top'), await de.refs('/top'), await ch.refs('/top')]).toEqual([[], ['german'], []]);
  });

  it('shows a neutral variant wherever there is no other', async () => {
    const { en, de } = await translated();
    await en.at('none').create({ parent: '/top', title: '2026' });
    await de.update('/top/2026', { title: 'Dieses Jahr' });
    expect(await en.get('/top/2026')).toMatchObject({ title: '2026', variant: {} });
    expect(await en.at('none').get('/top/2026')).toMatchObject({ title: '2026', dim: {}, url: null });
    expect((await en.at('de_CH').get('/top/2026')).title).toBe('Dieses Jahr');
  });

  it('adopts without overwriting', async () => {
    const en = await givenTree(backend, LANGUAGES, '/a/b/c', '/a/d');
    const de = en.at('de');
    await en.at('en').associate('/a/b', 'english');
    await de.refuses('parent_not_in_dimension', () => de.adopt('/a/b', { from: 'language:en' }));
    await de.refuses('not_in_dimension', () => en.adopt('/a', { from: 'language:de' }));
    await de.update('/a', { title: 'Eigen' });
    expect(await de.finished(de.adopt('/a', { from: 'language:en', recursive: true }))).toEqual({ adopted: 3 });
    expect(await de.finished(de.adopt('/a', { from: 'language:en', recursive: true }))).toEqual({ adopted: 0 });
    expect(await de.titlePaths()).toEqual(['/Eigen', '/Eigen/b', '/Eigen/b/c', '/Eigen/d']);
    expect(await de.refs('/a/b')).toEqual(['english']);
  });

  it('removes the variants of a subtree to the trash, with all that they held up, and restores them', async () => {
    const { en, de, ch } = await translated();
    await de.add('/Oben/Mitte/Nur deutsch/Darunter');
    await ch.update('/top/middle/leaf', { title: 'Blättli' });
    await de.associate('/top/middle', 'german');
    const before = await Promise.all([en, de, ch].map((tree) => tree.titlePaths()));

    const { trashId } = await de.finished(de.removeVariant('/top', { recursive: true }));
    expect(await Promise.all([en, de, ch].map((tree) => tree.titlePaths()))).toEqual([
      before[0],
      ['/Anderes'],
      ['/Anderes'],
    ]);
    await en.expectSound();
    await de.restore(trashId);
    expect(await Promise.all([en, de, ch].map((tree) => tree.titlePaths()))).toEqual(before);
    expect(await de.refs('/top/middle')).toEqual(['german']);
    expect((await en.trash()).items).toEqual([]);
  });

  it('trashes a folder with its last variant, and never overwrites on a restore', async () => {
    const { en, de } = await translated();
    const { trashId } = await de.finished(de.removeVariant('/other'));
    await de.refuses('not_found', () => en.at('de_CH').removeVariant('/top'), 'no variant of its own');
    await de.update('/other', { title: 'Neuer' });
    await de.refuses('title_taken', () => de.restore(trashId), 'new variant');
    await de.removeVariant('/other');
    await en.removeVariant('/other');
    expect((await en.trash()).items.map(({ kind, title }) => `${kind} ${title}`)).toEqual([
      'folder Other',
      'variant Neuer',
      'variant Anderes',
    ]);
  });

  it('adopts, removes and restores a large subtree as jobs', async () => {
    const en = await givenTree(backend, LANGUAGES, '/a/b');
    const de = en.at('de');
    await en.fill('/a/b', numbers(700));
    const adoption = de.adopt('/a', { from: 'language:en', recursive: true });
    expect((await adoption).value.jobId).toBeDefined();
    expect(await de.finished(adoption)).toEqual({ adopted: 702 });
    const { trashId } = await de.finished(de.removeVariant('/a', { recursive: true }));
    expect(await de.all()).toEqual([]);
    await en.app.jobs.finish((await de.restore(trashId)).value.jobId ?? '');
    expect(await de.titlePaths()).toEqual(await en.titlePaths());
    await en.expectSound();
  });
});
