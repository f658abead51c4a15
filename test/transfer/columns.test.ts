import { expect, it } from 'vitest';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { LANGUAGES, onBackend } from '../support/backends.ts';
import { givenSite, languages, workbook } from './support.ts';

const TYPED = {
  nodeTypes: {
    Offer: {
      properties: {
        price: { type: 'number', min: 0 },
        day: { type: 'date', shared: true },
        open: { type: 'boolean' },
        tags: { type: 'keyword', list: true },
        see: { type: 'reference' },
      },
    },
  },
} satisfies SettingsInput;

onBackend('embedded', (backend) => {
  it.each([
    'label-de_DE',
    'title:de',
    'name_de',
    'Name (de)',
    'Title [DE]',
    'nameDe',
    'de_name',
    'Name (German)',
    'title:language=de',
  ])('reads %s as the title at de', async (header) => {
    const site = await givenSite(backend, LANGUAGES);
    await site.import(`id,title_en,${header}\n1,Fruit,Obst`);
    const { items } = await site.variants('/fruit');
    expect(items.map(({ dim, title }) => [dim.language, title])).toEqual([
      ['en', 'Fruit'],
      ['de', 'Obst'],
    ]);
  });

  it('reads titles by language from JSON, and from bare language headers', async () => {
    const site = await givenSite(backend, languages('en_US', 'de_DE'));
    await site.import('[{"id": "a", "labels": {"de": "Obst", "en": "Fruit"}}]');
    await site.import('id,en,de\nb,Nuts,Nüsse');
    expect(await site.at('de_DE').titlePaths()).toEqual(['/Obst', '/Nüsse']);
  });

  it('warns of a language that is not configured, and refuses a file with none that is', async () => {
    const site = await givenSite(backend, LANGUAGES);
    expect((await site.import('id,name_en,name_fr\n1,Fruit,Fruits')).warnings).toEqual([
      expect.stringContaining('"name_fr"'),
    ]);
    await site.refuses('invalid_file', () => site.import('id,name_fr\n2,Noix'), /configured language.*--title/);
    expect(await site.preview('id,name_fr\n2,Noix', { title: 'name_fr' })).toEqual(['/Noix']);
  });

  it('gives a property to every title of its row, unless its header has a language', async () => {
    const site = await givenSite(backend, LANGUAGES);
    await site.import('id,name_en,name_de,color,note_de,shop_id\n1,Fruit,Obst,red,frisch,7');
    expect((await site.byId('1')).properties).toEqual({ color: 'red', shop_id: '7' });
    expect((await site.byId('1', 'de')).properties).toEqual({ color: 'red', note: 'frisch', shop_id: '7' });
  });

  it('names a row without a title by its id, and fills a gap above translated children', async () => {
    const site = await givenSite(backend, LANGUAGES);
    const file = 'id,parent,name_en,name_de\na,,Fruit,\nb,a,Apples,Äpfel\nc,a,Pears,\nd,a,,';
    const { warnings } = await site.import(file);
    expect(await site.at('de').titlePaths()).toEqual(['/Fruit', '/Fruit/Äpfel', '/Fruit/d']);
    expect((await site.byId('d')).variant).toEqual({});
    expect(warnings).toEqual([
      expect.stringMatching(/title at language:de.*line 2/),
      expect.stringMatching(/ids \(line 5/),
    ]);
    expect(await site.import(file)).toMatchObject({ unchanged: 4, warnings: [] });
  });

  it.each([
    ['price', ['1.234,5', '2.000', '1 000', '0,25e1'], [1234.5, 2000, 1000, 2.5]],
    ['price', ['1,234', '0.5', '１２'], [1234, 0.5, 12]],
    ['day', ['01/02/2026', '31/01/2026', '3.4.2026'], ['2026-02-01', '2026-01-31', '2026-04-03']],
    ['day', ['1/2/2026 1:05 PM', '1/31/2026', '2026/5/9'], ['2026-01-02T13:05', '2026-01-31', '2026-05-09']],
    ['day', ['31 Jan 2026', 'May 2nd, 2026', '3. März 2026'], ['2026-01-31', '2026-05-02', '2026-03-03']],
    ['open', ['yes', 'FALSCH', '1'], [true, false, true]],
    ['tags', ['a|b', 'c, d', '["e,f"]'], [['a', 'b'], ['c', 'd'], ['e,f']]],
  ])('converts %s from %j', async (key, cells, values) => {
    const site = await givenSite(backend, TYPED);
    const file = `title\t${key.toUpperCase()}\n${cells.map((cell, at) => `t${at}\t${cell}`).join('\n')}`;
    await site.import(file, { type: 'Offer' });
    expect((await site.all()).map(({ properties }) => properties[key])).toEqual(values);
    expect(await site.import(file)).toMatchObject({ unchanged: cells.length });
  });

  it('refuses an ambiguous value until an option settles it', async () => {
    const site = await givenSite(backend, TYPED);
    const file = 'title;type;price;day\nA;Offer;1.234;\nB;Offer;;01/02/2026';
    await site.refuses(
      'invalid_file',
      () => site.import(file),
      /line 2: .*1.234 or 1234.*--decimal[\s\S]*line 3: .*--date-order/,
    );
    await site.import(file, { decimal: 'comma', dateOrder: 'mdy' });
    expect((await site.all()).map(({ properties }) => properties)).toEqual([{ price: 1234 }, { day: '2026-01-02' }]);
  });

  it("takes a workbook's numbers and dates as they are, and references by path", async () => {
    const site = await givenSite(backend, TYPED);
    await site.add('/Sale');
    const rows = [
      ['title', 'price', 'day', 'see'],
      ['A', 1.234, [46054, 'dd/mm/yyyy'] as [number, string], '/sale'],
    ];
    await site.import(workbook({ Data: rows }), { type: 'Offer' });
    expect((await site.get('/a')).properties).toEqual({
      price: 1.234,
      day: '2026-02-01',
      see: (await site.get('/sale')).id,
    });
  });

  it('takes options from a preset, which given ones override', async () => {
    const site = await givenSite(backend, {
      presets: { erp: { id: 'nr', title: 'text', idPrefix: 'erp-', format: 'csv' } },
    });
    await site.import('nr,text,other\n1,A,B', { preset: 'erp', title: 'other', id: undefined });
    expect((await site.byId('erp-1')).title).toBe('B');
    expect(await site.export({ preset: 'erp' })).toContain('id,parent,externalId');
    await site.refuses('invalid_request', () => site.import('A', { preset: 'shop' }), /no preset "shop".*erp/);
  });
});
