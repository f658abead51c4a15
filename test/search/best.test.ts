import { createReadStream } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { updateIndexState } from '../../src/search/consistency/index-state.ts';
import type { SearchQuery } from '../../src/search/requests.ts';
import { SearchAnswer } from '../../src/search/responses.ts';
import type { Caller } from '../../src/tree/permissions/caller.ts';
import { forEachBackend } from '../support/backends.ts';
import { hasSharedData, sharedData } from '../support/shared-data.ts';
import { numbers, tester } from '../support/tree.ts';
import { counts, givenSearch, languages, type SearchTree } from './support.ts';

const TITLES = {
  en: [
    ...['Shower Curtains', 'Shower Curtain Rings', 'Shower Heads', 'Clear Glue', 'Card Games', 'Folding Tables'].map(
      (title) => `/Home/${title}`,
    ),
    ...['/Home/Bookcases', '/Home/Shelves', '/Home/Address Labels', '/Home/Necessities', '/Cardio/Tablet Holders'],
    ...[
      '/Music/Guitar Accessories',
      '/Food/Dairy (except Frozen)',
      '/Food/Frozen Desserts and Ice',
      '/Secret/Zebrawood Veneer',
    ],
  ],
  de: ['Kraftfahrzeugtechnik', 'Garten', 'Stühle', 'Bäckerei', 'Holz'],
  zh: ['宠物床', '宠物食品', '办公椅'],
  ja: ['犬用ベッド', '猫用トイレ', 'オフィスチェア'],
};

const reader: Caller = {
  name: 'reader',
  admin: false,
  guardedPaths: [],
  grants: [{ actions: ['read'], under: '/home' }],
};

forEachBackend((backend) => {
  let tree: SearchTree;
  const best = (q: string, more: SearchQuery = {}, caller?: Caller) => tree.ask({ q, match: 'best', ...more }, caller);

  beforeAll(async () => {
    tree = await givenSearch(backend, { ...languages(...Object.keys(TITLES)), index: { shards: 2 } });
    for (const [language, titles] of Object.entries(TITLES)) await tree.at(language).add(...titles);
    await tree.add('/Parts');
    const parts = numbers(130, 'part ').map((name, at): [string, Record<string, unknown>] => [
      `${name} Accessories`,
      { odd: at % 2 },
    ]);
    await (await tree.put(parts, { parent: '/parts' })).index();
  });

  it.each([
    ['en', 'clear shower curtain', 'Shower Curtains'],
    ['en', 'rings for a shower curtain', 'Shower Curtain Rings'],
    ['en', 'card table', 'Folding Tables'],
    ['en', 'adres labels', 'Address Labels'],
    ['en', 'nesesities', 'Necessities'],
    ['en', 'wallshelf', 'Shelves'],
    ['en', 'mucilages', 'Clear Glue'],
    ['en', 'frozen yogurt', 'Frozen Desserts and Ice'],
    ['de', 'kraftfahrzeugmechatroniker', 'Kraftfahrzeugtechnik'],
    ['de', 'gartenstuhl', 'Stühle'],
    ['de', 'fahrzeug reparieren', 'Kraftfahrzeugtechnik'],
    ['de', 'bäckergehilfin', 'Bäckerei'],
    ['zh', '柔软的宠物床', '宠物床'],
    ['ja', '小型犬のベッド', '犬用ベッド'],
  ])('at %s, %s finds %s first', async (language, q, title) => {
    expect((await tree.at(language).ask({ q, match: 'best' })).items[0]?.title).toBe(title);
  });

  it('names the words that no hit has, and finds nothing for nonsense', async () => {
    expect(await best('Qxzv curtains for the kraken')).toMatchObject({
      ignored: ['Qxzv', 'kraken'],
      approximate: false,
    });
    expect(await best('shower curtains')).toMatchObject({ ignored: [] });
    expect(await best('adres')).toMatchObject({ ignored: [], approximate: true });
    for (const q of ['qxzv', 'asdfghjkl wvutq', 'the qxzv of', '!!!'])
      expect(await best(q), q).toMatchObject({ total: 0, items: [] });
  });

  it('cuts off a long tail of one common word, but not a query that is only that word', async () => {
    expect((await best('guitar accessories')).items.map(({ title }) => title)).toEqual(['Guitar Accessories']);
    expect((await best('purple accessories')).total).toBe(131);
  });

  it.each(['relevance', '-relevance', 'title'])(
    'has one set of hits in its total, facets and pages by %s',
    async (sort) => {
      const query = { q: 'purple accessories', match: 'best', sort } as const;
      const { hits, totals } = await tree.everyHit({ ...query, limit: 33 });
      const { items, facets } = await tree.ask({ ...query, limit: 1000, facet: ['tree', 'properties.odd'] });
      expect(totals).toEqual([131]);
      expect(hits.map(({ id }) => id)).toEqual(items.map(({ id }) => id));
      expect(new Set(hits.map(({ id }) => id)).size).toBe(131);
      expect(counts(facets.tree)).toEqual({ Parts: 130, Music: 1 });
      const scores = hits.map(({ score }) => score);
      if (sort !== 'title') expect(scores).toEqual(scores.toSorted((a, b) => (sort === 'relevance' ? b - a : a - b)));
      const odd = await tree.everyHit({ ...query, filter: { odd: 1 }, limit: 50 });
      expect([odd.totals, odd.hits.length]).toEqual([[65], 65]);
    },
  );

  it('pages without a repeat or a gap while other folders are written', async () => {
    const first = await best('shower curtain', { limit: 2 });
    await (await tree.add('/Other/Thing')).index();
    const rest = await best('shower curtain', { cursor: first.nextCursor as string });
    expect([...first.items, ...rest.items].map(({ id }) => id)).toEqual(
      (await best('shower curtain')).items.map(({ id }) => id),
    );
  });

  it('explains its scores', async () => {
    for (const { score, explanation = [] } of SearchAnswer.parse(await best('clear shower curtain', { explain: true }))
      .items) {
      expect(explanation.reduce((sum, part) => sum + part.score, 0)).toBeCloseTo(score, 3);
    }
  });

  it('gives the nearest hits when match=all finds none, and only then', async () => {
    const { total, nearest } = await tree.ask('clear shower curtain');
    expect([total, nearest]).toEqual([0, (await best('clear shower curtain', { limit: 5 })).items]);
    expect(await tree.ask('shower curtain')).not.toHaveProperty('nearest');
    const suggested = await tree.app.search.suggest(tester, undefined, { q: 'clear shower curtain' });
    expect(suggested.nearest?.map(({ id }) => id)).toEqual(nearest?.map(({ id }) => id));
  });

  it('answers a restricted caller alike, whether or not a hidden folder has the word', async () => {
    const answerTo = async (word: string) => {
      const answer = await best(`${word} shower`, { limit: 1, explain: true }, reader);
      return JSON.stringify({ ...answer, nextCursor: answer.nextCursor?.length }).replaceAll(word, '');
    };
    expect(await answerTo('zebrawood')).toBe(await answerTo('quokkafur'));
    expect(await answerTo('zebrawod')).toBe(await answerTo('quokkafr'));
    expect(await answerTo('zebrawod')).not.toMatch(/zebra|veneer/i);
  });

  it('takes 32 long words with typos within the clauses that a small node allows', async () => {
    const titles = numbers(32).map((_, at) => `workbench${String.fromCharCode(97 + (at % 26), 97 + (at >> 4))}`);
    await (await tree.add(`/Long/${titles.join(' ')}`)).index();
    const q = titles.map((word) => word.replace('bench', 'bnech')).join(' ');
    for (const match of ['all', 'best'] as const) {
      const { items, explain } = await tree.ask({ q, match, explain: true });
      expect(items[0]?.title).toBe(titles.join(' '));
      expect(JSON.stringify(explain?.query).match(/"(terms?|prefix|match_phrase\w*)":/g)?.length ?? 0).toBeLessThan(
        1024,
      );
    }
  });

  it('waits for an index of the first document format to be replaced, which the indexer does by itself', async () => {
    const old = await (await givenSearch(backend, {}, '/T-Shirts')).index();
    await updateIndexState(old.app.tree.store.records, (state) => ({
      ...state,
      live: state.live && { ...state.live, format: undefined, fingerprint: 'first', analysisFingerprint: 'first' },
    }));
    const early = old.app.search.search(tester, undefined, { q: 'tshirt' }, { timeoutMs: 0 });
    await expect(early).rejects.toThrow('earlier release');
    expect(await old.found('tshirt')).toEqual(['T-Shirts']);
  });

  describe.skipIf(!hasSharedData)("on Shopify's taxonomy", () => {
    let shop: SearchTree;
    beforeAll(async () => {
      shop = await givenSearch(backend);
      const name = sharedData('shopify/en/categories.txt.gz');
      await shop.app.transfer.import(tester, [{ name, content: createReadStream(name) }]);
    });

    it.each([
      ['dog beds', /^Pet Beds$/],
      ['clear shower curtain', /^Shower Curtains$/],
      ['bar stool 24 inches height', /^Bar Stools$/],
      ['adres labels', /^Address Labels$/],
      ['card table', /Tables$/],
      ['home and garden', /^Home & Garden$/],
      ['tshirts', /^T-Shirts$/],
    ])('%s has %s among its first three', async (q, wanted) => {
      expect(await shop.found({ q, match: 'best', limit: 3 })).toContainEqual(expect.stringMatching(wanted));
    });

    it.each(['all', 'best'] as const)('with match=%s, helmet finds helmets before their accessories', async (match) => {
      expect(await shop.found({ q: 'helmet', match, limit: 5 })).toEqual(
        Array(5).fill(expect.stringMatching(/Helmets$/)),
      );
    });
  });
});
