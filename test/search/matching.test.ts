import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { SearchAnswer, SuggestAnswer } from '../../src/search/responses.ts';
import { forEachBackend } from '../support/backends.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { tester } from '../support/tree.ts';
import { givenSearch, languages, type SearchTree } from './support.ts';

const LONG_TITLE = Array.from({ length: 150 }, (_, index) => `w${index}`).join(' ');

const TITLES = {
  en: [
    '/Pets/Dog/Beds',
    '/Pets/Dog/Toys',
    '/Pets/Cat/Beds',
    '/Shop/Dog Beds',
    '/Shop/Large Dog Beds',
    '/Shop/Beds for a Dog',
    '/Drinks/Green Tea & Black Tea/Green Tea',
    ...['Berries', 'Knives', 'Hose', 'Rose', 'Nose', 'Education', 'Bobcat', 'Television', 'Report 2024', 'Model X1000'],
    ...['Sofas', 'Mobile Phone Cases', 'C', 'C++', 'C#', '???', '📁 Archive', 'AC\\/DC', 'Café Crème', '12" Pizza'],
    LONG_TITLE,
  ],
  de: ['Äpfel', 'Straße', 'Laufschuhe', 'Häuser', 'Kräutertee', 'Fußballschuhe', 'Schön', 'Schon', 'Oelde', 'Couch'],
  tr: ['İç Giyim', 'Işıklar', 'Gözlük'],
  ja: ['/ペット用品/犬用ベッド', '/河南省/郑州市/金水区/花园路', '/東京タワー', '/อาหารสุนัข', '/가족사진첩', '/Tシャツ'],
};

forEachBackend((backend) => {
  let tree: SearchTree;
  beforeAll(async () => {
    const synonyms = {
      en: [
        ['couch', 'sofa'],
        ['cell', 'mobile phone'],
        ['idiot box', 'television'],
      ],
    };
    tree = await givenSearch(backend, { ...languages(...Object.keys(TITLES)), search: { synonyms } });
    for (const [language, titles] of Object.entries(TITLES)) await tree.at(language).add(...titles);
  });

  it.each([
    ['de', 'apfel|aepfel|Äpfel|ÄPFEL|A\u0308pfel|ａｐｆｅｌ|äpf|aepf', ['Äpfel']],
    ['de', 'strasse|Straße|STRASSE', ['Straße']],
    ['de', 'ölde|oelde', ['Oelde']],
    ['de', 'haus', ['Häuser']],
    ['de', 'schuhe|schuh', ['Laufschuhe', 'Fußballschuhe']],
    ['de', 'ball|fussball schuhe', ['Fußballschuhe']],
    ['de', 'tee', ['Kräutertee']],
    ['de', 'schön', ['Schön', 'Schon']],
    ['de', 'schon', ['Schon', 'Schön']],
    ['tr', 'iç giyim|İÇ GİYİM|ic giyim|IC GIYIM', ['İç Giyim']],
    ['tr', 'ışık|isik|IŞIK', ['Işıklar']],
    ['tr', 'gözlükler|gozlukler', ['Gözlük']],
    ['en', 'berry|berr|berreis|beries', ['Berries']],
    ['en', 'knife', ['Knives']],
    ['en', 'televsion|telvisoin|tele|idiot box', ['Television']],
    ['en', 'couch|couches', ['Sofas']],
    ['en', 'cell cases|mobile ph', ['Mobile Phone Cases']],
    ['en', 'cafe creme|"café crème"|crème, café!', ['Café Crème']],
    ['en', '2024|report 202|repotr 2024', ['Report 2024']],
    ['en', '???', ['???']],
    ['en', '📁', ['📁 Archive']],
    ['en', 'ac/dc', ['AC/DC']],
    ['en', '12" pizza', ['12" Pizza']],
    ['en', '"dog beds"|“dog beds”', ['Dog Beds', 'Large Dog Beds']],
    ['en', 'pets toys|toy dog', ['Toys']],
    ['ja', '犬|ベッド|べっど|ﾍﾞｯﾄﾞ|ペット ベッド|ペット用品犬用ベッド', ['犬用ベッド']],
    ['ja', '金水|郑州金水区|郑州 金水|河南金水', ['金水区', '花园路']],
    ['ja', 'タワー|京', ['東京タワー']],
    ['ja', 'สุนัข', ['อาหารสุนัข']],
    ['ja', '사진', ['가족사진첩']],
    ['ja', 'tシャツ|シャツ', ['Tシャツ']],
  ])('at %s, %s finds %j', async (language, queries, titles) => {
    for (const q of queries.split('|')) expect(await tree.at(language).found(q), q).toEqual(titles);
  });

  it.each([
    ['nonsense', 'en', 'xqzvw|dog xqzvw|!!!|""'],
    ['a word that is elsewhere', 'en', 'dog berries|cat toys'],
    ['a typo under four letters', 'en', 'dgo|ros3'],
    ['two typos under eight letters', 'en', 'bxrrxes'],
    ['three typos', 'en', 'txlxvxsion'],
    ['a typo in a number', 'en', '2025|report 2042|x1001|024'],
    ['an unfinished word that is not the last', 'en', 'mo phone'],
    ['a phrase out of order, over two titles, or misspelled', 'en', '"beds dog"|"pets dog"|"dog bedz"'],
    ["another language's synonym", 'de', 'sofa'],
    ['characters that are not neighbours', 'ja', '水金|犬ベ|河郑金花'],
  ])('finds nothing for %s', async (_, language, queries) => {
    for (const q of queries.split('|')) {
      expect(await tree.at(language).find(q), q).toMatchObject({ total: 0, items: [], approximate: false });
    }
  });

  it('takes three letters for a part only at the edge of a word', async () => {
    expect(await tree.found('cat')).toEqual(['Cat', 'Bobcat', 'Beds']);
  });

  it('forgives typos only when nothing matches as typed, in any order', async () => {
    expect(await tree.find({ q: 'rose', sort: 'title' })).toMatchObject({ total: 1, approximate: false });
    expect(await tree.find('pose')).toMatchObject({ total: 3, approximate: true });
    const { hits } = await tree.everyHit({ q: 'pose', sort: 'title', limit: 1 });
    expect(hits.map(({ title }) => title)).toEqual(['Hose', 'Nose', 'Rose']);
  });

  it('ranks the exact title, then title words, then ancestors', async () => {
    const order = ['/Shop/Dog Beds', '/Shop/Large Dog Beds', '/Shop/Beds for a Dog', '/Pets/Dog/Beds'];
    expect(await tree.paths('dog beds')).toEqual(order);
    expect(await tree.paths('dog bed')).toEqual(order);
    expect(await tree.paths({ q: 'dog beds', sort: '-relevance' })).toEqual(order.toReversed());
    expect((await tree.found('green tea & black tea green tea'))[0]).toBe('Green Tea');
    for (const title of ['C', 'C++', 'C#']) expect((await tree.found(title.toLowerCase()))[0]).toBe(title);
  });

  it('finds a very long title by itself', async () => {
    expect(await tree.found(LONG_TITLE)).toEqual([LONG_TITLE]);
  });

  it.each([
    ['de', 'aepfel', ['Äpfel']],
    ['de', 'aep', ['Äp']],
    ['de', 'haus', ['Häuser']],
    ['de', 'ball', ['ball']],
    ['de', 'fuss', ['Fuß']],
    ['de', 'laufshuhe', ['Laufschuhe']],
    ['tr', 'giyim ic', ['İç', 'Giyim']],
    ['en', 'archive', ['Archive']],
    ['en', 'cell', ['Mobile Phone']],
    ['en', '"large dog"', ['Large Dog']],
    ['ja', 'べっど', ['ベッド']],
  ])('at %s, highlights %s as %j', async (language, q, marked) => {
    const [hit] = (await tree.at(language).find(q)).items;
    expect(hit?.highlights.title?.map((span) => hit.title.slice(...span))).toEqual(marked);
  });

  it('explains the order, and the parts add up to the score', async () => {
    const answer = SearchAnswer.parse(await tree.find({ q: 'dog beds', explain: true }));
    expect(answer.explain?.engine).toBe(tree.app.engine.name);
    expect(JSON.stringify(answer.explain?.query)).toContain('beds');
    for (const { score, explanation = [] } of answer.items) {
      expect(explanation.reduce((sum, part) => sum + part.score, 0)).toBeCloseTo(score, 3);
    }
    expect(answer.items.at(-1)?.explanation?.map(({ reason }) => reason)).toEqual([
      `"dog" is in an ancestor's title`,
      '"beds" is in the title',
      'the query names the parent, then the title',
      'the query ends with the title',
    ]);
    expect((await tree.find({ q: 'dog beds', sort: 'title' })).items.map(({ score }) => score).sort()).toEqual(
      answer.items.map(({ score }) => score).sort(),
    );
  });

  it('gives a hit all the fields of its folder', async () => {
    expect((await tree.find('pets dog')).items[0]).toMatchObject(await tree.get('/pets/dog'));
  });

  it('suggests while one types', async () => {
    await tree.index();
    const { items } = SuggestAnswer.parse(await tree.app.search.suggest(tester, undefined, { q: 'pets dog to' }));
    const highlights = {
      title: [[0, 2]],
      titlePath: [
        [1, 5],
        [6, 9],
        [10, 12],
      ],
    };
    expect(items).toMatchObject([{ titlePath: '/Pets/Dog/Toys', path: '/pets/dog/toys', highlights }]);
  });

  it('answers any text', async () => {
    const words = (count: number, word: (index: number) => string) =>
      Array.from({ length: count }, (_, at) => word(at)).join(' ');
    const syntax = fc.constantFrom(
      ...'"\'*?\\/()[]{}^~:|&!-+%_§\0\ud800 ',
      ' AND ',
      ' OR ',
      'NEAR(',
      'dog',
      '犬',
      '\u0301',
    );
    const examples: [string][] = [
      ['a'.repeat(1000)],
      ['ﷺ'.repeat(1000)],
      ['犬'.repeat(1000)],
      ['😀'.repeat(1000)],
      [words(500, () => 'a')],
      [words(500, (index) => String.fromCharCode(0x4e00 + index))],
      [words(32, (index) => `wördmark${String.fromCharCode(97 + (index % 26)).repeat(1 + index / 26)}`)],
      [words(240, (index) => `ab${'cdefghij'[index % 8]}`)],
    ];
    const texts = fc.oneof(fc.string({ unit: syntax }), fc.string({ unit: 'binary' }));
    const property = fc.asyncProperty(texts, async (q) => {
      SearchAnswer.parse(await tree.ask({ q, facet: 'tree', explain: true }));
    });
    await tree.index();
    await fc.assert(property, { ...propertyRuns(60), examples, endOnFailure: true });
    await expect(tree.ask('a'.repeat(1001))).rejects.toMatchObject({ code: 'limit_exceeded' });
  });
});
