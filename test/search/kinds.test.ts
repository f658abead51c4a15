import { beforeAll, describe, expect, it } from 'vitest';
import type { SearchQuery } from '../../src/search/requests.ts';
import { forEachBackend } from '../support/backends.ts';
import { counts, givenSearch, type SearchTree } from './support.ts';

type Row = [language: string, titles: string, queries: string];

/** Each query finds the first of the titles. The others stand beside it, and are no hits. */
const FOUND: Record<string, Row[]> = {
  'joined or split words': [
    ['en', 'Wi-Fi Routers|Cable Routers', 'wifi|wifi router|wi fi|wif'],
    ['en', 'T-Shirts|Shirts', 'tshirt|tshirts|t shirt|t-shirt|tsh'],
    ['en', 'Ice Cream|Cream for Ice', 'icecream|icecreams|icecr'],
    ['en', 'Makeup|Making Music', 'make up|make-up|make u'],
    ['en', 'WiFi Routers|Routers', 'wi-fi|wi fi routers'],
    ['en', 'Ice\u200bCream|Ice', 'icecream'],
    ['en', 'Ice/Cream', 'icecream'],
    ['en', 'Jack-o-Lanterns|Lanterns', 'jackolantern'],
    ['de', 'Lauf\u00adschuhe|Schuhe', 'lauf schuhe|laufschuh'],
    ['ko', '여성 의류|남성 의류', '여성의류'],
    ['ko', '여성의류|남성의류', '여성 의류'],
  ],
  'apostrophes of any shape, or none': [
    ['en', 'Mens Shoes|Kids Shoes', "men's shoes|men’s shoes|men´s shoes|men shoes"],
    ['en', 'Men’s Shoes|Kids Shoes', "mens shoes|men's shoes|shoes for men"],
    ['uk', "Комп'ютери", 'компютери|компʼютери|комп’ютер'],
    ['uk', 'Компютери', "комп'ютери"],
    ['fr', "L'Oréal", 'loreal|l’oréal|oreal'],
  ],
  'the language\'s "and"': [
    ['en', 'Home & Garden|Home', 'home and garden|home & garden'],
    ['en', 'Home and Garden|Home', 'home & garden|home + garden'],
    ['de', 'Haus & Garten|Haus', 'haus und garten'],
    ['tr', 'Ev & Bahçe|Ev', 'ev ve bahçe'],
    ['ru', 'Дом & сад|Дом', 'дом и сад'],
  ],
  'articles and prepositions': [
    ['en', 'Dog Beds|Cat Beds', 'beds for dogs|a bed for the dog'],
    ['en', 'The Who|Others', 'the who'],
    ['en', 'Can Openers|Bottle Openers', 'can opener'],
    ['fr', 'Eau|Lait', "l'eau|de l’eau"],
    ['fr', 'Robes été|Robes hiver', "robe d'été|ete robes"],
    ['es', 'Zapatos mujer|Zapatos hombre', 'zapatos de mujer|zapatos para la mujer'],
    ['de', 'Betten Hunde|Betten', 'betten für hunde|betten fur hunde'],
    ['it', 'Auto accessori|Auto', "accessori dell'auto"],
  ],
  'codes and numbers': [
    ['en', 'AB-123|123-AB|AB-124', 'ab123|ab-123|AB.123'],
    ['en', 'AB123|AB124', 'ab-123|ab 123'],
    ['en', 'XK-12-345|XK-12-346', 'xk12345|xk-123-45'],
    ['en', 'XK12345|XK12346', 'xk-12-345'],
    ['en', 'Bottles 500ml|Bottles 50ml', '500 ml|500ml'],
    ['en', 'Bottles 500 ml|Bottles 50 ml', '500ml'],
    ['en', '1,000 Pieces|100 Pieces', '1000 pieces|1.000 pieces|1 000 pieces'],
    ['de', '1 000 Teile|100 Teile', '1000 teile'],
    ['en', 'Season 01|Season 02', 'season 1|season 01|season 001'],
    ['en', 'Season 1|Season 2', 'season 01'],
    ['en', 'Long Cable 2.5 m|Cable 5.2 m|Cable 25 m', 'cable 2.5|cable 2,5 m|2.5m'],
    ['en', 'Minutes 01.02.2024|Minutes 01.02.2023', '2024 minutes'],
  ],
  'a sign as part of a name': [
    ['en', 'C++ Books|C Books|C# Books|Cooking', 'c++|c++ books|c+'],
    ['en', 'C# Books|C Books|C++ Books|Cooking', 'c#'],
    ['en', 'ASP.NET Books|Networks', '.net'],
  ],
  'the other number': [
    ['en', 'Strawberries|Straws', 'berry'],
    ['en', 'Pocketknives', 'knife'],
    ['de', 'Gartenstuhl|Gartentisch', 'stühle|stuehle'],
    ['sv', 'Taklampor', 'lampa'],
    ['de', 'Stuhl', 'stuehle'],
    ['nl', 'Dozen', 'doos'],
    ['ar', 'سيارات', 'سيارة|السيارة|للسيارات'],
    ['ar', 'قطع السيارات', 'سيارة'],
    ['he', 'שעונים', 'שעון|השעון'],
    ['he', 'כלי הבית', 'בית|לבית'],
  ],
  synonyms: [
    ['en', 'Ice Boxes|Boxes', 'cooler|coolers'],
    ['zh', '移动电话配件|电脑配件', '手机配件|手機配件'],
  ],
  'another script or spelling': [
    ['zh', '电脑', '電腦'],
    ['zh', '筆記型電腦', '电脑'],
    ['ja', 'プリンタ', 'プリンター'],
    ['ja', 'プリンター用紙|コピー用紙', 'プリンタ用紙'],
    ['ja', 'プリンタケーブル|ケーブル', 'プリンターケーブル'],
    ['ja', 'ビル|ビール', 'ビル'],
    ['ja', '机|掃除機', '机'],
  ],
  'every state of a keyboard': [
    ['ko', '가방|나무', 'ㄱ|가|갑|가바|가방'],
    ['ko', '운동화|우유', '운|운ㄷ|운도|운동|운동ㅎ|운동호'],
    ['ko', '여성운동화', '운동ㅎ|운동호'],
    ['ko', '달걀', '닭|달갸'],
    ['ko', '여성 의류', '여성ㅇ|여성으|여성읠|여성의류'],
    ['ja', 'ベッド', 'べ|べつ|べっ|べっと|べっd'],
    ['th', 'อาหารสุนัข', 'สุ|สุน|สุนั'],
    ['he', 'מזון לכלבים', 'מז|מזונ|מזון'],
    ['fr', 'Café', 'caf´|cafˆ'],
  ],
  'a typo in an unfinished word, or in the other number': [
    ['en', 'Refrigerators', 'refrigir|refrigirator'],
    ['en', 'Apples', 'aple'],
    ['en', 'Apple Juice', 'aples juice'],
    ['en', 'Berries & Nuts', 'bery nuts'],
    ['en', 'Bicycle Helmets|Bicycle Bells', 'bicycle helmt|helmt bicycle'],
  ],
};

/** The query finds these titles, in this order. */
const RANKED: Row[] = [
  ['en', 'Organic Food|Organs', 'organic'],
  ['en', 'Organs|Organic Food', 'organ'],
  ['es', 'Año Nuevo|Ano', 'año'],
  ['fr', 'Cote de popularité|Côte', 'cote'],
  ['en', 'Motorcycle Helmets|Helmet Bags', 'helmet|helmets'],
  ['en', 'Helmets for Children|Helmet & Goggle Bags', 'helmet'],
  ['fr', 'Casques de moto et de vélo|Sacs à casque', 'casque'],
  ['de', 'Fahrradhelme|Helmtaschen', 'helm'],
  ['zh', '自行车头盔|头盔包', '头盔'],
];

const CODES = 'en ar de es fr he it ja ko ru sv th tr uk zh'.split(' ');
const SETTINGS = {
  dimensions: {
    language: {
      default: 'en',
      values: { ...Object.fromEntries(CODES.map((code) => [code, {}])), nl: { fallback: 'en' } },
    },
  },
  search: { synonyms: { en: [['cooler', 'ice box']], zh: [['手机', '移动电话']] } },
};

forEachBackend((backend) => {
  let tree: SearchTree;
  const scopes = new Map<Row, string>();
  /** A root of its own for these titles. Its title is no word, so it matches nothing. */
  const scopeOf = async (language: string, titles: string[]) => {
    const title = '_'.repeat(++roots);
    await tree.at(language).add(...titles.map((each) => `/${title}/${each}`));
    return (await tree.at(language).lookup({ titlePath: `/${title}` })).id;
  };
  let roots = 0;

  beforeAll(async () => {
    tree = await givenSearch(backend, SETTINGS);
    for (const row of [...Object.values(FOUND).flat(), ...RANKED])
      scopes.set(row, await scopeOf(row[0], row[1].split('|')));
    await tree.index();
  });

  const titlesFor = async (row: Row, query: SearchQuery) =>
    (await tree.at(row[0]).ask({ under: scopes.get(row), ...query })).items.map(({ title }) => title);

  it.each(Object.entries(FOUND))('finds by %s', async (_, rows) => {
    for (const row of rows) {
      const wanted = row[1].split('|')[0]?.split('/').at(-1);
      for (const q of row[2].split('|')) {
        expect.soft(await titlesFor(row, { q }), q).toEqual([wanted]);
        expect.soft((await titlesFor(row, { q, match: 'best' }))[0], `${q}, best`).toBe(wanted);
      }
    }
  });

  it.each(['all', 'best'] as const)(
    'with match=%s, puts the word as typed and the thing itself first',
    async (match) => {
      for (const row of RANKED) {
        for (const q of row[2].split('|'))
          expect.soft(await titlesFor(row, { q, match }), q).toEqual(row[1].split('|'));
      }
    },
  );

  it('stems a title by the language of the variant that is read', async () => {
    const under = await scopeOf('en', ['Knives']);
    expect(await tree.at('nl').found({ q: 'knife', under })).toEqual(['Knives']);
    expect((await tree.at('nl').find({ q: 'knife', under })).approximate).toBe(false);
  });

  it.each(['all', 'best'] as const)('with match=%s, finds a whole external id', async (match) => {
    const parent = await scopeOf('en', ['Cat 4711 Toys']);
    await tree.create({ parent, title: 'Pumps', externalId: `CAT4711${match}` });
    await tree.create({ parent, title: 'Valves', externalId: `gid://shop/${match} 7` });
    for (const q of [`CAT4711${match}`, `cat4711${match}`, `pumps CAT4711${match}`]) {
      expect((await tree.found({ q, match, under: parent }))[0], q).toBe('Pumps');
    }
    expect((await tree.found({ q: `gid://shop/${match} 7`, match, under: parent }))[0]).toBe('Valves');
    expect(await tree.found({ q: 'CAT47', match, under: parent })).not.toContain('Pumps');
  });

  it.each(['all', 'best'] as const)(
    'with match=%s, finds an alias just below a title, for its own folder',
    async (match) => {
      const parent = await scopeOf('en', ['Couches', 'Couch Covers']);
      const { value: sofas } = await tree.create({ parent, title: 'Sofas', aliases: ['Zofka', 'Couch'] });
      await tree.create({ parent: sofas.id, title: 'Legs' });
      await tree.create({ parent, title: 'Rugs', properties: { note: 'couch' } });
      const { items } = await tree.find({ q: 'couch', match, under: parent });
      expect(items.map(({ title }) => title)).toEqual(['Couches', 'Sofas', 'Couch Covers', 'Rugs']);
      expect(items[1]?.highlights).toEqual({ 'aliases.1': [[0, 5]] });
      await tree.update(sofas.id, { aliases: [] });
      expect(await tree.found({ q: 'zofka', match, under: parent })).toEqual([]);
    },
  );

  it.each([
    ['zh', '北京 广州 上海 中山 Zoo'],
    ['ja', 'Zoo アイス いちご ウール えび 山'],
    ['ko', '가방 나무 하늘 Zoo'],
    ['th', 'กา เก้าอี้ ขา Zoo'],
  ])('at %s, sorts titles as child lists do', async (language, order) => {
    const titles = order.split(' ');
    const parent = await scopeOf(language, titles.toReversed());
    expect(await tree.at(language).found({ parent, sort: 'title' })).toEqual(titles);
    expect(await tree.at(language).titles(parent, { sort: 'title' })).toEqual(titles);
  });

  describe('undeclared text', () => {
    let parent: string;
    const titles = async (query: SearchQuery) => (await tree.found({ parent, sort: 'title', ...query })).join(' ');
    beforeAll(async () => {
      parent = await scopeOf('en', ['E']);
      const folders: [string, Record<string, unknown>][] = [
        ['A', { size: '46', color: 'red', day: '2024-05-01T10:00:00Z', code: '007' }],
        ['B', { size: '6', color: 'blue', day: '2024-05-01 23:30', code: '7' }],
        ['C', { size: '1.25', color: ['red', 'blue'], day: '2024-05-02' }],
        ['D', { color: { name: 'green' } }],
      ];
      await tree.put(folders, { parent });
    });

    it.each<[SearchQuery, string]>([
      [{ filter: { size: { gt: 5 } } }, 'A B'],
      [{ sort: 'properties.size' }, 'C B A D E'],
      [{ filter: { day: '2024-05-01' } }, 'A B'],
      [{ filter: { day: { gt: '2024-05-01' } } }, 'C'],
      [{ filter: { code: '7' } }, 'B'],
      [{ filter: { color: { exists: false } } }, 'E'],
      [{ filter: { color: { exists: 'true' } } }, 'A B C D'],
      [{ filter: { color: { not: 'red' } } }, 'B D E'],
      [{ filter: { color: { not: ['red', 'blue'], exists: true } } }, 'D'],
      [{ filter: { size: { gt: 5, not: '6' } } }, 'A'],
    ])('%j finds %s', async (query, expected) => expect(await titles(query)).toBe(expected));

    it('stays text in a facet', async () => {
      const { facets } = await tree.find({ parent, facet: 'properties.code' });
      expect(counts(facets['properties.code'])).toEqual({ '007': 1, 7: 1 });
    });
  });
});
