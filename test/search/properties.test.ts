import { beforeAll, describe, expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import type { SearchQuery } from '../../src/search/requests.ts';
import { forEachBackend } from '../support/backends.ts';
import { numbers } from '../support/tree.ts';
import { counts, givenSearch, type SearchTree } from './support.ts';

const SETTINGS = {
  nodeTypes: {
    Album: {
      superTypes: ['Folder'],
      properties: {
        notes: { type: 'html' },
        tags: { type: 'keyword', list: true, weight: 5 },
        aside: { type: 'text', weight: 0.5 },
        secret: { type: 'text', searchable: false },
        pages: { type: 'number' },
        shot: { type: 'date', shared: true },
      },
    },
    Wedding: { superTypes: ['Album'] },
    'System.Cache': { superTypes: ['Folder'] },
  },
  search: { exclude: ['System.*'] },
} satisfies SettingsInput;

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
const NOTES = '<p class="quartz">Fish &amp; cr&ecirc;pes at the <b>har</b>bour</p>';

forEachBackend((backend) => {
  let tree: SearchTree;
  const titles = (query: SearchQuery) => tree.found({ sort: 'title', ...query });

  beforeAll(async () => {
    tree = await givenSearch(backend, SETTINGS, '/Albums', '/Free', '/Shirts', '/Paints', '/Harbour');
    await tree.put(
      [
        ['A', { notes: NOTES, pages: 5, shot: '2020-03-01' }],
        ['B', { notes: '<h1>Harbour</h1>', pages: 12, shot: '2020-03-01T18:00:00Z' }],
        ['C', { tags: ['sea', 'harbour'], pages: -3.5, shot: '2023-07-09' }],
        ['D', { aside: 'harbour', pages: 100, shot: daysAgo(3) }],
      ],
      { type: 'Album', parent: '/albums' },
    );
    await tree.put([['E', { secret: 'harbour', shot: daysAgo(30) }]], { type: 'Wedding', parent: '/albums' });
    await tree.create({ title: 'Harbour Cache', type: 'System.Cache' });
    await tree.create({ title: 'Kept', parent: '/harbour-cache' });
    const odd = JSON.parse('{"constructor": "p", "a.b": "dot", "$x": true, "größe ü": "u", "deep": {"er": [1, 2]}}');
    await tree.put(
      [
        ['Five', { size: 5 }],
        ['Large', { size: 'large' }],
        ['Odd', odd],
      ],
      { parent: '/free' },
    );
    const shirts = ['red S', 'red S', 'red S', 'red L', 'red L', 'blue S', 'blue S', 'blue S', 'blue S'];
    await tree.put(
      shirts.map((shirt, index) => [`s${index}`, { color: shirt.split(' ')[0], size: shirt.split(' ')[1] }]),
      { parent: '/shirts' },
    );
    const colors = [...numbers(149, 'c'), ...numbers(149, 'c'), 'rare'];
    await tree.put(
      colors.map((color, index) => [`p${index}`, { color }]),
      { parent: '/paints' },
    );
    await tree.associate('/albums/a', 'asset:1');
    await tree.associate('/albums/b', 'asset:1');
    await tree.associate('/albums/b', 'asset:"2"');
  });

  describe('text', () => {
    it('weighs properties and headings, below the title', async () => {
      expect(await tree.found({ q: 'harbour', type: 'Album' })).toEqual(['C', 'B', 'A', 'D']);
      expect((await tree.found('harbour'))[0]).toBe('Harbour');
    });

    it('searches no tags, attributes or unsearchable properties', async () => {
      for (const q of ['quartz', 'class', 'h1', 'amp']) expect(await tree.found(q), q).toEqual([]);
      expect(await tree.found({ q: 'harbour', type: 'Wedding' })).toEqual([]);
      expect(await titles({ filter: { secret: 'harbour' } })).toEqual(['E']);
    });

    it('highlights inside markup and lists', async () => {
      const [hit] = (await tree.find('albums crepe harbour')).items;
      const marked = hit?.highlights['properties.notes']?.map((span) => NOTES.slice(...span));
      expect(marked).toEqual(['cr&ecirc;pes', 'har</b>bour']);
      expect((await tree.find('sea harbour')).items[0]?.highlights).toEqual({
        'properties.tags.0': [[0, 3]],
        'properties.tags.1': [[0, 7]],
      });
    });

    it('leaves out an excluded type, but not its children', async () => {
      expect(await tree.paths('cache')).toEqual(['/Harbour Cache/Kept']);
    });
  });

  describe('filters', () => {
    it('find a number on one folder and a text on another under the same key', async () => {
      for (const size of [5, '5']) expect(await titles({ filter: { size } })).toEqual(['Five']);
      expect(await titles({ filter: { size: 'large' } })).toEqual(['Large']);
    });

    it.each<[SearchQuery, string]>([
      [{ type: 'Album' }, 'A B C D E'],
      [{ type: ['Wedding'] }, 'E'],
      [{ association: 'asset:1' }, 'A B'],
      [{ association: 'asset:"2"' }, 'B'],
      [{ filter: { size: ['large', '5'] } }, 'Five Large'],
      [{ filter: { size: { gte: 1 } } }, 'Five'],
      [{ filter: { tags: 'sea', pages: '-3.50' } }, 'C'],
      [{ filter: { tags: 'sea', pages: 5 } }, ''],
      [{ filter: { pages: { gte: '5', lt: '100' } } }, 'A B'],
      [{ filter: { pages: { gt: 5, lte: 100 } } }, 'B D'],
      [{ filter: { pages: { lt: 0 } } }, 'C'],
      [{ filter: { pages: { gt: 50, lt: 10 } } }, ''],
      [{ filter: { pages: ['-10..0', '100..200'] } }, 'C D'],
      [{ filter: { shot: '2020-03-01' } }, 'A B'],
      [{ filter: { shot: { lte: '2020-03-01' } } }, 'A B'],
      [{ filter: { shot: { gt: '2020-03-01', lte: '2023' } } }, 'C'],
      [{ filter: { shot: { lt: '2020-03-01T19:00:00+02:00' } } }, 'A'],
      [{ filter: { shot: { gte: 'now-7d' } } }, 'D'],
      [{ filter: { shot: { gte: 'now-2M/d', lt: 'now-1w' } } }, 'E'],
      [{ filter: JSON.parse('{"__proto__": "p"}') }, ''],
      [{ filter: { constructor: 'p' } }, 'Odd'],
      [{ filter: { 'a.b': 'dot', $x: true, 'größe ü': 'u', 'deep.er': 2 } }, 'Odd'],
      [{ filter: { unknown: 'x', '': '', '\0"': '\0' } }, ''],
      [{ filter: { size: 'large\0' } }, ''],
    ])('%j finds %j', async (query, expected) => {
      expect((await titles(query)).join(' ')).toBe(expected);
    });

    it.each<[unknown, string]>([
      [{ type: 'Nope' }, 'type: "Nope" is not one of'],
      [{ filter: { pages: { gte: 'many' } } }, 'filter.pages.gte: "many" is not a number'],
      [{ filter: { pages: { gte: 1, lt: 'now' } } }, 'all numbers or all dates'],
      [{ filter: { pages: { near: 1 } } }, 'filter.pages: give a value'],
      [{ filter: { shot: { gte: '2023-02-30' } } }, 'is not a date'],
      [{ facet: 'color' }, 'facet'],
      [{ sort: 'name' }, 'sort: use relevance'],
      [{ cursor: 'nonsense' }, 'cursor'],
    ])('refuses %j', async (query, message) => {
      const refusal = { code: 'invalid_request', message: expect.stringContaining(message) };
      await expect(tree.find(query as SearchQuery)).rejects.toMatchObject(refusal);
    });

    it('never turns to typos because a filter has removed the true matches', async () => {
      expect(await tree.found({ q: 'blue', filter: { color: 'red' } })).toEqual([]);
      expect(await tree.found({ q: 'large', filter: { color: 'rare' } })).toEqual([]);
      expect(await tree.find({ q: 'bleu', filter: { size: 'S' } })).toMatchObject({ total: 4, approximate: true });
    });
  });

  describe('facets', () => {
    it('each ignore their own filter', async () => {
      const facet = ['properties.color', 'properties.size', 'tree'];
      const { total, facets } = await tree.find({ q: 'shirts', filter: { color: 'red' }, facet });
      expect(total).toBe(5);
      expect(counts(facets['properties.size'])).toEqual({ S: 3, L: 2 });
      expect(counts(facets.tree)).toEqual({ Shirts: 5 });
      expect(facets['properties.color']).toEqual([
        { value: 'red', count: 5, selected: true },
        { value: 'blue', count: 4, selected: false },
      ]);
    });

    it('keep a selected value listed, the rarest of 150 and one without hits too', async () => {
      const { total, facets } = await tree.find({
        under: '/paints',
        filter: { color: ['rare', 'no'] },
        facet: 'properties.color',
      });
      expect(total).toBe(1);
      expect(facets['properties.color']).toHaveLength(102);
      expect(facets['properties.color']?.filter(({ selected }) => selected)).toEqual([
        { value: 'rare', count: 1, selected: true },
        { value: 'no', count: 0, selected: true },
      ]);
    });

    it('count types, refs and mixed values', async () => {
      const { facets } = await tree.find({ under: '/albums', type: 'Wedding', facet: ['type', 'association'] });
      expect(facets).toEqual({
        type: [
          { value: 'Album', count: 4, selected: false },
          { value: 'Wedding', count: 1, selected: true },
        ],
        association: [],
      });
      expect(counts((await tree.find({ facet: 'association' })).facets.association)).toEqual({
        'asset:1': 2,
        'asset:"2"': 1,
      });
      const mixed = await tree.find({ under: '/free', facet: ['properties.size', 'properties.none'], limit: 0 });
      expect(mixed).toMatchObject({ total: 3, items: [], nextCursor: null, facets: { 'properties.none': [] } });
      expect(counts(mixed.facets['properties.size'])).toEqual({ 5: 1, large: 1 });
    });

    it('give ranges for numbers and dates, each of which selects what it counts', async () => {
      const { facets } = await tree.find({ facet: ['properties.pages', 'properties.shot'] });
      expect(facets['properties.pages']).toEqual([
        { value: '-20..0', from: -20, to: 0, count: 1, selected: false },
        { value: '0..20', from: 0, to: 20, count: 2, selected: false },
        { value: '100..120', from: 100, to: 120, count: 1, selected: false },
      ]);
      expect(facets['properties.shot']?.[0]).toMatchObject({ from: '2020-01-01', count: 2 });
      for (const key of ['pages', 'shot']) {
        for (const range of facets[`properties.${key}`] ?? []) {
          for (const wanted of [range.value, { gte: range.from, lt: range.to }]) {
            const answer = await tree.find({ filter: { [key]: wanted }, facet: `properties.${key}` });
            expect(answer.total).toBe(range.count);
            expect(answer.facets[`properties.${key}`]).toContainEqual({ ...range, selected: true });
          }
        }
      }
    });
  });

  it.each([
    ['properties.pages', 'C A B D E'],
    ['-properties.pages', 'D B A C E'],
    ['-properties.shot', 'D E C B A'],
    ['properties.tags', 'C A B D E'],
    ['properties.none', 'A B C D E'],
    ['-title', 'E D C B A'],
  ])('pages by %s, with missing values last', async (sort, expected) => {
    const { hits } = await tree.everyHit({ type: 'Album', sort, limit: 1 });
    expect(hits.map(({ title }) => title).join(' ')).toBe(expected);
  });
});
