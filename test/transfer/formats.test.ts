import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { beforeAll, expect, it } from 'vitest';
import type { ImportInput } from '../../src/transfer/options.ts';
import { onBackend } from '../support/backends.ts';
import { type Content, givenSite, type Site, workbook } from './support.ts';

const TREE = ['/Früchte', '/Früchte/Äpfel', '/Früchte/Äpfel/Gala, süß', '/Gemüse'];
const CSV = 'id,parent,title\n1,,Früchte\n2,1,Äpfel\n3,2,"Gala, süß"\n4,,Gemüse\n';
const SEMICOLONS = 'id;parent;title\n1;;Früchte\n2;1;Äpfel\n3;2;Gala, süß\n4;;Gemüse\n';
const CELLS = SEMICOLONS.trim()
  .split('\n')
  .map((line) => line.split(';'));
const OBJECTS = CELLS.slice(1).map(([id, parent, title]) => ({
  id: Number(id),
  parentId: Number(parent) || null,
  title,
}));
const NESTED = [
  { name: 'Früchte', children: [{ children: [{ name: 'Gala, süß' }], name: 'Äpfel' }] },
  { name: 'Gemüse', children: [] },
];
const ARROWS = TREE.map((path) => path.slice(1).replaceAll('/', ' > '));

const SAME: [string, Content, ImportInput?][] = [
  ['id and parent', CSV],
  ['children before their parents', 'id,parent,title\n3,2,"Gala, süß"\n2,1,Äpfel\n1,,Früchte\n4,,Gemüse'],
  ['semicolons', SEMICOLONS],
  ['tabs', SEMICOLONS.replaceAll(';', '\t')],
  ['a sep= line', `sep=;\n${SEMICOLONS}`],
  ['other headers', CSV.replace('id,parent,title', 'Unique ID , PARENT_ID,Label')],
  ['named columns', CSV.replace('id,parent,title', 'nr,over,text'), { id: 'nr', parent: 'over', title: 'text' }],
  ['no header', CSV.replace(/.*\n/, ''), { id: '1', parent: '2', title: '3' }],
  ['0 and NULL for no parent', CSV.replace('1,,', '1,0,').replace('4,,', '4,NULL,')],
  ['parents as floats', CSV.replace('2,1,', '2,1.0,')],
  ['a byte-order mark', `\ufeff${CSV}`],
  ['UTF-16', iconv.encode(CSV, 'utf-16le', { addBOM: true })],
  ['UTF-16 without a mark', iconv.encode(CSV, 'utf-16be')],
  ['Windows-1252', iconv.encode(CSV, 'windows-1252')],
  ['a named encoding', iconv.encode(CSV, 'macintosh'), { encoding: 'macintosh' }],
  ['decomposed accents', CSV.normalize('NFD')],
  ['CRLF', CSV.replaceAll('\n', '\r\n')],
  ['CR', CSV.replaceAll('\n', '\r')],
  ['a title above the header', `Our categories\nName,Export of May\n\n${CSV}`],
  ['empty rows and columns', `${SEMICOLONS.replace(/^(?=.)/gm, ';').replaceAll('\n', ';\n \n')};;;;\n`],
  ['padded cells', 'id, parent, title\n1 , , Früchte \n 2, 1, Äpfel\n3, 2, "Gala, süß" \n4,,Gemüse'],
  ['a row of totals', 'id,parent,title,n\n1,,Früchte,1\n2,1,Äpfel,1\n3,2,"Gala, süß",1\n4,,Gemüse,1\nTotal,3,,4'],
  ['gzip', gzipSync(CSV)],
  ['xlsx', workbook({ Notes: [['Read me']], Data: [['Our categories'], [], ...CELLS] })],
  ['gzipped xlsx', gzipSync(workbook({ Data: CELLS }))],
  ['a chosen sheet', workbook({ Old: CELLS.slice(0, 2), New: CELLS }), { sheet: 'new' }],
  ['a list in xlsx', workbook({ Data: ARROWS.map((path) => [path]) })],
  ['flat JSON', JSON.stringify(OBJECTS)],
  ['wrapped JSON', JSON.stringify({ name: 'Shop', data: { rows: OBJECTS } }, null, 2)],
  ['nested JSON', JSON.stringify(NESTED)],
  ['nested JSON with its own key', JSON.stringify(NESTED).replaceAll('children', 'kinds'), { children: 'kinds' }],
  ['JSON Lines', OBJECTS.map((object) => JSON.stringify(object)).join('\n')],
  ['JSON paths', JSON.stringify(TREE)],
  ['JSON rows', JSON.stringify(CELLS)],
  ['paths with slashes', TREE.join('\n')],
  ['only the deepest paths', 'Früchte/Äpfel/Gala, süß\nGemüse'],
  ['paths with arrows', `# Our categories\n\n${ARROWS.join('\n')}`],
  ['ID : path', ARROWS.map((path, at) => `urn:x/${at}   : ${path}`).join('\n')],
  ['ID - path', ARROWS.map((path, at) => `${at} - ${path}`).join('\n')],
  ['an outline', 'Früchte\n  Äpfel\n    Gala, süß\nGemüse'],
  ['a lone path column', `Path\n${ARROWS.join('\n')}`],
  ['a path column with ids', `id;path\n${ARROWS.map((path, at) => `${at};${path}`).join('\n')}`],
  ['a path of slugs beside a title', 'path;title\n/f;Früchte\n/f/a;Äpfel\n/f/a/g;Gala, süß\n/g;Gemüse'],
  ["the parent's path", 'name;parent path\nÄpfel;/Früchte\nGala, süß;/Früchte/Äpfel\nFrüchte;\nGemüse;/'],
  ["the parent's path, called parent", 'name;parent\nFrüchte;\nÄpfel;Früchte\nGala, süß;Früchte > Äpfel\nGemüse;'],
  ["the parent's path, called path", 'path;name\n;Früchte\nFrüchte;Äpfel\nFrüchte/Äpfel;Gala, süß\n;Gemüse'],
  ["the parent's title", 'name;parent\nGala, süß;äpfel\nFrüchte;\nÄpfel;Früchte\nGemüse;'],
  ['level columns', 'Level 1;Level 2;Level 3\nFrüchte;Äpfel;Gala, süß\nGemüse;;'],
  ['level columns as a staircase', 'L1;L2;L3\nFrüchte;;\n;Äpfel;\n;;Gala, süß\nGemüse'],
  ['category and subcategory', 'Category;Subcategory;Name\nFrüchte;Äpfel;Gala, süß\nGemüse;;'],
  ['named levels', 'a;b;c\nFrüchte;Äpfel;Gala, süß\nGemüse;;', { levels: 'a,b,c' }],
  ['dotted codes', 'code;name\n01;Früchte\n01.1.2;Gala, süß\n01.1;Äpfel\n02;Gemüse'],
];

const REFUSED: [string, Content, RegExp][] = [
  ['an empty file', '', /is empty/],
  ['a header alone', 'id,parent,title\n', /no rows/],
  ['unknown headers', 'nr,over,text\n1,,A\n2,1,B', /No header is recognised.*--title/],
  ['a column twice', 'id,title,Title\n1,A,B', /mean the same.*--ignore/],
  ['an open quote', 'id,title\n1,"A\nB"\n2,"C\n3,D\n', /line 4: A quote/],
  ['an unquoted comma', 'id,title\n1,A\n2,Gala, sweet', /line 3: "sweet" is past the last column/],
  ['a rounded id', 'id,title\n1.10101E+11,A', /line 2: A spreadsheet has rounded/],
  ['a gap in the levels', 'l1,l2,l3\nA,,C', /line 2: "l2" is empty/],
  ['a slash that may be text', '1 : AC/DC\n2 : Abba', /--separator none/],
  ['a line without the id', '1 - A\n2 - A > B\n3 - C\nD', /line 4: "D" has no id/],
  ['a stray byte', Buffer.concat([Buffer.from('Äpfel\nGemüse\nS'), Buffer.from([0xfc, 0xdf])]), /line 3: .*--encoding/],
  ['an unclear code page', iconv.encode('title\nЯ', 'koi8-r').fill(0x81, 6), /encoding is unclear.*--encoding/],
  ['a NUL', 'id,title\n1,A\0B', /line 2: The title .* NUL/],
  ['broken JSON', '[\n{"title": "A"},\n]', /line 3: This is not valid JSON/],
  ['JSON behind a comment', '// all\n[{"title": "A"}]', /not valid JSON/],
  ['JSON that is cut short', '[{"title": "A"}, {"title"', /ends before it is complete/],
  ['endless nesting', '['.repeat(100_000), /nests deeper/],
  ['two lists in JSON', '{"a": [{"title": "A"}], "b": [{"title": "B"}]}', /several lists.*--children/],
  ['two sheets', workbook({ Old: CELLS, New: CELLS }), /"Old", "New".*--sheet/],
  ['a damaged workbook', workbook({ Data: CELLS }).slice(0, 300), /workbook is damaged/],
  ['damaged gzip', gzipSync(CSV).subarray(0, 40), /gzip data is damaged/],
  ['XML', '<?xml version="1.0"?><a/>', /XML/],
  ['a picture', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /neither text nor/],
];

const CODE_PAGES: [string, string[]][] = [
  ['windows-1252', ['Épicerie fine', 'Crème brûlée', 'Œufs à la coque']],
  ['windows-1250', ['Żywność i napoje', 'Książki dla dzieci', 'Odzież męska', 'Sprzęt kuchenny', 'Łóżka']],
  ['windows-1251', ['Фрукты и овощи', 'Молочные продукты', 'Хлеб и выпечка']],
  ['windows-1254', ['Kadın giyim ürünleri', 'Çocuk kitapları', 'Bahçe eşyaları', 'Sağlık ve bakım']],
  ['macintosh', ['Frühstück für Gäste', 'Süße Brötchen', 'Käse und Müsli']],
  ['shift_jis', ['果物と野菜', 'ペット用品', 'キッチンの道具', 'おもちゃとゲーム']],
  ['gb18030', ['水果和蔬菜', '家用电器', '办公用品', '儿童的玩具', '图书和文化产品']],
];

onBackend('embedded', (backend) => {
  let site: Site;
  beforeAll(async () => {
    site = await givenSite(backend);
  });

  for (const [name, content, options] of SAME) {
    it(`reads ${name}`, async () => expect(await site.preview(content, options)).toEqual(TREE));
  }

  for (const [name, content, message] of REFUSED) {
    it(`refuses ${name}`, () => site.refuses('invalid_file', () => site.import(content), message));
  }

  for (const [encoding, titles] of CODE_PAGES) {
    it(`detects ${encoding}, and says so`, async () => {
      const { changes, warnings } = await site.import(iconv.encode(titles.join('\n'), encoding), { dryRun: true });
      expect(changes.map(({ titlePath }) => titlePath.slice(1))).toEqual(titles);
      expect(warnings.join()).toContain(`read as ${encoding}`);
    });
  }

  it('keeps slashes, commas and dashes in the titles of a list', async () => {
    expect(await site.preview('Rock > AC/DC\nRock > Earth, Wind - Fire\nRock > Size >5')).toEqual([
      '/Rock',
      '/Rock/AC\\/DC',
      '/Rock/Earth, Wind - Fire',
      '/Rock/Size >5',
    ]);
  });

  it('takes a no-break space for a space, in separators and in titles', async () => {
    const list = 'Food\nFood > Dried Fruit\nFood\u00a0>\u00a0Dried\u00a0Fruit\u202f> Figs';
    expect(await site.preview(list)).toEqual(['/Food', '/Food/Dried Fruit', '/Food/Dried Fruit/Figs']);
  });

  it('keeps line breaks in cells, and counts them in line numbers', async () => {
    expect(await site.preview('id,title\r\n1,"Two\r\nlines"\r\n')).toEqual(['/Two\nlines']);
    await site.refuses(
      'invalid_file',
      () => site.import('id,title\r\n1,"Two\r\nlines"\r\n\r\n1,B'),
      /line 5: .* line 2/,
    );
  });

  it.each([
    ['code,name,regionCode\n11,Town,1', '--parent'],
    ['[{"name": "North", "towns": [{"name": "Town"}]}]', '--children'],
    ['Jazz - Modern\nRock - Classic', '--id none'],
    ['id\ttitle\n1\t"Big apple\n2\tPipe 12"\n3\tPears', 'check its quotes'],
  ])('warns that %j may mean something else', async (content, cure) => {
    expect((await site.import(content, { dryRun: true })).warnings).toEqual([expect.stringContaining(cure)]);
  });

  it('says what it understood', async () => {
    const { files } = await site.import('Code\tParent\tName\tTier 1\tcolor\n1\t\tA\tA\tred', { dryRun: true });
    const roles = { Code: 'id', Parent: 'parent', Name: 'title', 'Tier 1': 'ignored', color: 'property' };
    const columns = Object.entries(roles).map(([name, role]) => ({ name, role }));
    expect(files).toEqual([{ name: 'file1', format: 'tsv', encoding: 'utf-8', layout: 'parent', rows: 1, columns }]);
  });

  it('keeps ids as they are written', async () => {
    const own = await givenSite(backend);
    await own.import('id,parent,title\n001,,A\nNA,001,B\n1,NA,C');
    await own.import('[{"id": 12345678901234567890, "title": "D"}, {"id": 2.50, "parent": null, "title": "E"}]');
    await own.import(
      workbook({
        Data: [
          ['id', 'title'],
          [[7, '000'], 'F'],
          [110101001001, 'G'],
        ],
      }),
    );
    const ids = (await own.all()).map(({ externalId }) => externalId);
    expect(ids).toEqual(['001', 'NA', '1', '12345678901234567890', '2.50', '007', '110101001001']);
  });

  it('refuses a file that unpacks past the limit', async () => {
    const bomb = Buffer.concat(Array(129).fill(gzipSync(Buffer.alloc(16 * 1024 * 1024, 'a'))));
    await site.refuses('too_large', () => site.import(bomb), /up to 2 GB/);
  });
});
