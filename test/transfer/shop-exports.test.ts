import { describe, expect, it } from 'vitest';
import type { ImportInput } from '../../src/transfer/options.ts';
import type { Caller } from '../../src/tree/permissions/caller.ts';
import { onBackend } from '../support/backends.ts';
import { givenSite } from './support.ts';

const CATEGORIES = [
  'id,parent,title',
  ...['2,,Home', '3,2,Clothes', '4,3,Men', '5,3,Women', '6,2,Gifts', '7,4,Sale', '8,5,Sale', '9,4,Shoes'],
  ...['10,7,Socks', '11,,Shoes', '12,6,"Mugs, Cups"', '20,,Products'],
].join('\n');
const FURTHER = /further rows/;

const MAGENTO = [
  'sku,store_view_code,product_type,categories,name,price',
  'bag,,simple,"Home/Clothes/Men,Home/Gifts",Bag,34.000000',
  'bag,de,simple,,Tasche,',
  'bag,fr,simple,,,30.000000',
  'cap,,simple,Home/Gifts,Cap,9.000000',
  'cap,de,simple,,,8.000000',
];

/** The shop, its `--link` column, the rows, each record with its categories' ids, and the warning. */
const EXPORTS: [string, string, string[], string[], RegExp?][] = [
  ['Magento', 'categories', MAGENTO, ['bag Bag 4 6', 'cap Cap 6'], /store views.*--where and --dim.*line 3: "bag"/],
  [
    'BigCommerce',
    'Categories',
    [
      'Item,ID,Name,Type,SKU,Options,Categories,Internal Image URL (Export)',
      'Product,77,Towel,physical,T,,4;6,',
      'Variant,80,,,T-S,Name=Size|Value=S,,',
      'Image,3,,,,,,a.jpg',
      'Product,80,Vase,physical,V,,6,',
      'Video,,,,,,,',
    ],
    ['77 Towel 4 6', '80 Vase 6'],
    FURTHER,
  ],
  [
    "BigCommerce's older export",
    'Category',
    [
      'Item Type,Product ID,Product Name,Product Code/SKU,Price,Category',
      'Product,77,Towel,T,49.00,Home/Clothes/Men;Home/Gifts',
      '  SKU,1,[S]Size=Small,T-S,,',
      '  Rule,3,,T-S,[ADD]5,',
    ],
    ['77 Towel 4 6'],
    FURTHER,
  ],
  [
    'Squarespace',
    'Categories',
    [
      'Product ID [Non Editable],Variant ID [Non Editable],Title,SKU,Option Value 1,Categories',
      '5f1a,a-1,Mug,M-S,S,"/home/gifts, /home/clothes/men"',
      ',a-2,,M-L,L,',
      '5f1b,b-1,Cap,C,,/home/clothes',
    ],
    ['5f1a Mug 4 6', '5f1b Cap 3'],
    FURTHER,
  ],
  [
    'WooCommerce',
    'Categories',
    ['ID,Type,SKU,Name,Categories,Parent', '44,variable,tee,Tee,"Shoes, Home > Gifts > Mugs\\, Cups",'],
    ['44 Tee 11 12'],
  ],
  [
    'a list of media, whose kinds only look like further rows',
    'Categories',
    ['Item Type,ID,Name,Categories', 'Product,31,Mug,6', 'Video,32,Trailer,', 'Image,33,Poster,6'],
    ['31 Mug 6', '32 Trailer', '33 Poster 6'],
  ],
];

onBackend('embedded', (backend) => {
  async function givenShop() {
    const nodeTypes = { Product: { kind: 'record', open: true } } as const;
    const dimensions = { language: { default: 'en', values: { en: {}, de: { fallback: 'en' } } } };
    const site = await givenSite(backend, { dimensions, nodeTypes });
    await site.import(CATEGORIES);
    const load = (rows: string[], options: ImportInput, caller?: Caller) =>
      site.import(rows.join('\n'), { type: 'Product', under: '/products', ...options }, caller);
    const linksOf = async (ref: string) => {
      const ids = [];
      for (const { id, externalId, titlePath } of await site.all())
        if ((await site.refs(id)).includes(ref)) ids.push(externalId ?? titlePath);
      return ids.sort();
    };
    const records = async () =>
      Promise.all(
        (await site.allChildren('/products', { kind: 'record' })).map(async ({ externalId, title }) =>
          [externalId, title, ...(await linksOf(externalId))].join(' '),
        ),
      );
    return { site, load, linksOf, records };
  }

  it.each(EXPORTS)('reads the products of %s', async (_, link, rows, expected, warning) => {
    const { load, records } = await givenShop();
    expect((await load(rows, { link })).warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    expect(await records()).toEqual(expected);
  });

  it('refuses a row without an id and a title that is no variant', async () => {
    const { site, load } = await givenShop();
    await site.refuses('invalid_file', () => load(['SKU,Name,Price', 'A,Mug,3', ',,4'], {}), /line 3.*neither/);
  });

  describe('--where', () => {
    it("takes a store view's rows as a translation", async () => {
      const { site, load, records } = await givenShop();
      expect(await load(MAGENTO, { link: 'categories', where: 'store_view_code=' })).toMatchObject({ warnings: [] });
      await load(MAGENTO, { where: 'store_view_code = de', dim: 'language:de', update: true });
      expect([(await site.byId('bag', 'de')).title, (await site.byId('cap', 'de')).title]).toEqual(['Tasche', 'Cap']);
      expect((await site.byId('cap', 'de')).properties.price).toBe('8.000000');
      expect((await site.byId('cap')).properties.price).toBe('9.000000');
      expect(await records()).toEqual(['bag Bag 4 6', 'cap Cap 6']);
    });

    it('leaves rows out, also of assignments, and keeps the lines of the others', async () => {
      const { site, load, linksOf, records } = await givenShop();
      const rows = ['ID,Type,Name,Categories', '44,variable,Tee,6', '45,variation,Red tee,4', '46,a=b,Cap,Nowhere'];
      await site.refuses('invalid_file', () => load(rows, { link: '4', where: 'Type=a=b' }), /line 4.*"Nowhere"/);
      await load(rows.slice(0, 3), { link: '4', where: 'type!=variation' });
      expect(await records()).toEqual(['44 Tee 6']);
      await site.import(rows.join('\n'), { ref: 'Name', link: 'Categories', where: '2=variation' });
      expect([await linksOf('Tee'), await linksOf('Red tee')]).toEqual([[], ['4']]);
    });

    it('refuses a condition that picks nothing, so that a slip prunes nothing', async () => {
      const { site, load } = await givenShop();
      const where = (where: string) => () => load(MAGENTO, { where, update: true, prune: true });
      await site.refuses('invalid_file', where('store_view_code=DE'), /No row meets --where "store_view_code=DE"/);
      await site.refuses('invalid_file', where('store=de'), /no column "store"/);
      await site.refuses('invalid_request', where('de'), /COLUMN=VALUE/);
      await site.refuses('invalid_request', () => site.import(CATEGORIES, { where: 'parent!=' }), /not of folders/);
    });
  });

  describe('--partial-paths', () => {
    const row = (cell: string) => ['Product ID;Name *;Categories (x,y,z...)', `p;Tee;${cell}`];
    const partial = { link: '3', partialPaths: true };

    it.each([
      ['Men,Clothes,Home', ['2', '3', '4']],
      ['men > sale', ['7']],
      ['Men/Sale,Women/Sale', ['7', '8']],
      ['Sale/Socks,Gifts', ['10', '6']],
      ['Mugs, Cups,Women', ['12', '5']],
      ['Shoes', ['11']],
    ])('finds %j', async (cell, ids) => {
      const { load, linksOf } = await givenShop();
      await load(row(cell), partial);
      expect(await linksOf('p')).toEqual(ids);
    });

    it('is named by the refusal, and itself refuses what fits several folders or none', async () => {
      const { site, load } = await givenShop();
      await site.refuses('invalid_file', () => load(row('Men'), { link: '3' }), /"Men".*--partial-paths/);
      await site.refuses('invalid_file', () => load(row('Sale'), partial), /several folders: .*men\/sale.*women\/sale/);
      await site.refuses('invalid_file', () => load(row('Hats'), partial), /"Hats"\. Correct it/);
      await site.refuses('invalid_request', () => load(row('Men'), { partialPaths: true }), /--link/);
    });

    it('creates what is missing below the folder that it found', async () => {
      const { load, linksOf } = await givenShop();
      await load(row('Women > Hats,Toys'), { ...partial, createParents: true });
      expect(await linksOf('p')).toEqual(['/Home/Clothes/Women/Hats', '/Toys']);
    });

    it('looks only below --under for assignments, and only at what the caller reads', async () => {
      const { site, load, linksOf } = await givenShop();
      await site.import('ref,in\nr,Sale', { ref: 'ref', link: 'in', partialPaths: true, under: '/home/clothes/women' });
      expect(await linksOf('r')).toEqual(['8']);
      const grants = [
        { actions: ['read', 'associate'], under: '/home/clothes/men' },
        { actions: ['read', 'create'], under: '/products' },
      ];
      const clerk = { name: 'clerk', admin: false, guardedPaths: [], grants } as Caller;
      await site.refuses('invalid_file', () => load(row('Women'), partial, clerk), /no category "Women"/);
      await load(row('Sale'), partial, clerk);
      expect(await linksOf('p')).toEqual(['7']);
    });
  });
});
