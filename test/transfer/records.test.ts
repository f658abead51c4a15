import { expect, it } from 'vitest';
import type { SearchQuery } from '../../src/search/requests.ts';
import type { Caller } from '../../src/tree/permissions/caller.ts';
import { searchTreeOf } from '../search/support.ts';
import { forEachBackend } from '../support/backends.ts';
import { givenSite } from './support.ts';

const nodeTypes = { Product: { kind: 'record', open: true, properties: { price: { type: 'number' } } } } as const;
const products = { type: 'Product', under: '/products', link: 'Categories' };
const CATEGORIES = 'id,parent,title\n1,,Garden\n2,1,Tools\n3,,"Food, Drink"\n4,3,Tea\n5,,Sale\n6,,Products';
const table = (...rows: string[]) => ['SKU,Name,Categories,Price,Parent', ...rows].join('\n');
const FIRST = table(
  'A,Spade,Garden > Tools | Sale,30,x',
  'B,Spade,"Food, Drink > Tea, Sale",20,',
  'C,Rake,2;5,10,',
  'D,Hoe,,5,',
);

forEachBackend((backend) => {
  async function givenShop() {
    const site = await givenSite(backend, { nodeTypes });
    await site.import(CATEGORIES);
    const tree = searchTreeOf(site.app);
    const ids = async (query: SearchQuery) =>
      (await tree.find({ kind: 'record', ...query })).items.map(({ externalId, title }) => externalId ?? title).sort();
    return { site, tree, ids };
  }

  it('keeps a catalogue in step with its source, links included', async () => {
    const { site, tree, ids } = await givenShop();
    expect(await site.import(FIRST, products)).toMatchObject({ created: 4, warnings: [] });
    expect(await site.byId('A')).toMatchObject({
      kind: 'record',
      path: '/products/a',
      properties: { price: 30, Parent: 'x' },
    });
    expect([
      await ids({ under: '/garden' }),
      await ids({ under: '/food-drink' }),
      await ids({ parent: '/sale' }),
    ]).toEqual([['A', 'C'], ['B'], ['A', 'B', 'C']]);
    const { seq } = await site.import(FIRST, products);
    expect(await site.import(FIRST, { ...products, update: true, prune: true })).toMatchObject({ unchanged: 4, seq });

    await site.create({ parent: '/products', title: 'Old' });
    await site.create({ parent: '/products', title: 'Another type', type: 'Record' });
    for (const name of ['c', 'd']) await site.move(`/products/${name}`, { parent: '/products/old' });
    const second = table('A,Spade,Garden,30,x', 'B,Spade,,20,', 'D,Hoe,Sale,5,');
    await site.refuses('import_conflict', () => site.import(second, products), /1 existing record.*--update/);
    expect(await site.import(second, { ...products, update: true, prune: true })).toMatchObject({
      updated: 3,
      removed: 1,
    });
    expect(await ids({})).toEqual(['A', 'Another type', 'B', 'D']);
    expect([await site.refs('/garden'), await site.refs('/garden/tools'), await site.refs('/sale')]).toEqual([
      ['A'],
      [],
      ['D'],
    ]);
    expect((await site.byId('D')).path).toBe('/products/old/d');
    await tree.expectVerified();
    await site.expectSound();
  });

  it("takes a product's first row, and says that it leaves out those of its variants and images", async () => {
    const { site, ids } = await givenShop();
    const shop = (...rows: string[]) => ['Title,URL handle,Categories,SKU,Price,Image', ...rows].join('\n');
    const rows = ['Spade,spade,Sale,S-1,30,a.jpg', ',spade,,S-2,35,', ',spade,,,,b.jpg', 'Rake,rake,Sale,R-1,10,'];
    expect(await site.import(shop(...rows), products)).toMatchObject({
      created: 2,
      warnings: [expect.stringMatching(/further rows.*line 3: "spade"; line 4: "spade"/)],
    });
    expect(await ids({ under: '/sale' })).toEqual(['rake', 'spade']);
    expect((await site.byId('spade')).properties).toEqual({ SKU: 'S-1', price: 30, Image: 'a.jpg' });

    for (const second of ['Spaten,spade,,,,', ',spade,Garden,,,'])
      await site.refuses('invalid_file', () => site.import(shop(rows[0] ?? '', second), products), /too.*one row/);
    await site.refuses('invalid_file', () => site.import(shop(...rows, ',spade,,,,'), products), /line 6.*too/);
  });

  it('names the ways out when the type lacks columns', async () => {
    const site = await givenSite(backend, { nodeTypes: { Product: { ...nodeTypes.Product, open: false } } });
    const file = 'SKU,Name,Price,Vendor,Tags,Grams,Barcode,Empty\nA,Spade,30,Acme,steel,900,4711,';
    await site.refuses(
      'invalid_file',
      () => site.import(file, { type: 'Product' }),
      /line 2: The type Product has no such property: "Vendor"; "Tags"; "Grams"; and 1 more \(it has: price\).*--ignore/,
    );
    const ignore = ['Vendor', 'Tags', 'Grams', 'Barcode'];
    expect(await site.import(file, { type: 'Product', ignore })).toMatchObject({ created: 1 });
  });

  it('refuses what would go wrong in silence, and creates categories when asked', async () => {
    const { site, ids } = await givenShop();
    const unknown = table('A,Spade,Sale,1,', 'B,Pot,"Garden > Pots, Food, Drink > Cups",1,');
    await site.refuses(
      'invalid_file',
      () => site.import(unknown, products),
      /line 3: There is no category "Garden > Pots"/,
    );
    await site.refuses(
      'invalid_file',
      () => site.import(table('2,Spade,Sale,1,'), { ...products, update: true }),
      /A folder has the id "2".*--id-prefix/,
    );
    await site.refuses('invalid_request', () => site.import(FIRST, { ...products, type: 'Folder' }), /kind record/);
    await site.refuses(
      'invalid_request',
      () => site.import(FIRST, { ...products, under: undefined, prune: true }),
      /--under/,
    );
    const grants = [
      { actions: ['read'], under: '/' },
      { actions: ['create'], under: '/products' },
    ];
    const stocker = { name: 'stocker', admin: false, guardedPaths: [], grants } as Caller;
    await site.refuses('forbidden', () => site.import(FIRST, products, stocker), /associate/);

    await site.import(unknown, { ...products, createParents: true });
    expect([await site.refs('/garden/pots'), await site.refs('/food-drink/cups')]).toEqual([['B'], ['B']]);
    await site.refuses(
      'invalid_file',
      () => site.import('id,title\nB,Bulbs', { update: true }),
      /A record has the id "B"/,
    );

    const withoutIds = JSON.stringify([{ title: 'Kettle', Categories: ['Food, Drink/Tea', 'Sale'] }]);
    expect(await site.import(withoutIds, products)).toMatchObject({ created: 1 });
    expect(await site.import(withoutIds, products)).toMatchObject({ unchanged: 1 });
    await site.import(table('2,Fork,4,1,'), { ...products, idPrefix: 'p' });
    expect(await ids({ parent: '/food-drink/tea' })).toEqual(['Kettle', 'p2']);
  });
});
