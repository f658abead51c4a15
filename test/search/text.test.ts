import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { amountOf, measureRank } from '../../src/search/document/values.ts';
import { rangesOf } from '../../src/search/filters/ranges.ts';
import { titleOrder } from '../../src/text/collation.ts';
import { editDistance } from '../../src/text/edit-distance.ts';
import { fold } from '../../src/text/fold.ts';
import { passagesOf } from '../../src/text/html.ts';
import { stemmerOf } from '../../src/text/language/stemmer.ts';
import { broaderNames } from '../../src/text/language/wordnet.ts';
import { nameFrom, slugFrom } from '../../src/text/names.ts';
import { sortKey } from '../../src/text/sorting/sort-key.ts';
import { cleanText } from '../../src/text/title-path.ts';
import { APOSTROPHE, NUMBER_POINT, tokensOf } from '../../src/text/tokens.ts';
import { propertyRuns } from '../support/property-runs.ts';

const words = (text: string) => tokensOf(text).map((word) => word.text);
const bytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

describe('words', () => {
  it.each([
    ['Äpfel & STRAẞE', 'apfel strasse'],
    ['İSTANBUL Işık', 'istanbul isik'],
    ['Ｆｕｌｌ１２ ﬁne', 'full 12 fine'],
    ["Men's T-Shirts®", 'mens t shirts'],
    ['Lauf\u00adschuhe', 'laufschuhe'],
    ['ΟΔΌΣ οδός', 'οδοσ οδοσ'],
    ['Ёлка мой за́мок', 'елка мой замок'],
    ['كِتَاب ٢٠٢٤ שָׁלוֹם', 'كتاب 2024 שלומ'],
    ['ﾍﾞｯﾄﾞとTシャツ', 'べ っ ど と t し ゃ つ'],
    ['किताब 사진첩', 'किताब 사진첩'],
    ['📁❤️x', '📁 ❤ x'],
    ['l\'eau Компʼютери צה"ל', 'l eau компютери צהל'],
    ['1,000 1.000,5 2,5 007 1.2.3 m²', '1000 1000．5 2．5 7 1．2．3 m 2'],
    ['??? --', ''],
  ])('of %s are %s', (text, expected) => expect(words(text).join(' ')).toBe(expected));

  it('hold nothing that an engine reads as syntax, and lie where their tokens say', () => {
    const property = fc.property(fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }), (a, b) => {
      const text = a + b;
      for (const token of tokensOf(text)) {
        expect(token.text + token.spelled).toMatch(/^(?:[a-z0-9]|[^\p{ASCII}\s§])+$/u);
        const written = text.slice(token.start, token.end).replace(new RegExp(APOSTROPHE, 'g'), '');
        expect(fold(written)).toContain(
          token.kind === 'number' ? token.spelled.replaceAll(NUMBER_POINT, '') : token.text,
        );
      }
    });
    fc.assert(property, propertyRuns(500));
  });

  it('are the same in every Unicode form', () => {
    const text = 'Ça où Tiếng ガラス 한국어 Йод ΐ';
    for (const form of ['NFD', 'NFKD', 'NFKC']) expect(words(text.normalize(form))).toEqual(words(text));
  });
});

// Each case adds a character that changes no result, but keeps the text from its shortcut.
describe('plain ASCII, which takes shortcuts,', () => {
  const ascii = fc.string({ unit: 'grapheme-ascii' });

  it('gets the names and slugs of any other text', () => {
    const property = fc.property(ascii, fc.constantFrom('en', 'de', 'tr', 'ca', 'uk'), (text, locale) => {
      expect(nameFrom(text)).toBe(nameFrom(`${text}\u00a0`));
      expect(slugFrom(text, locale)).toBe(slugFrom(`${text}\u00a0`, locale));
    });
    fc.assert(property, propertyRuns(1000));
  });

  it('is folded and cleaned as any other text', () => {
    const property = fc.property(fc.oneof(ascii, fc.stringMatching(/^[a-zA-Z0-9]*$/)), (text) => {
      expect(fold(text)).toBe(fold(`${text}\u00ad`));
      expect(cleanText(text)).toBe(cleanText(`${text}\u00a0`));
    });
    fc.assert(property, propertyRuns(1000));
  });

  it('has the numbers of full-width digits', () => {
    const wide = (text: string) => text.replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));
    const property = fc.property(fc.stringMatching(/^[0-9]{1,14}(\.[0-9]{1,2})?$/), (number) => {
      expect(tokensOf(number)).toEqual(tokensOf(wide(number)));
    });
    fc.assert(property, propertyRuns(1000));
  });
});

describe('a singular and its plural', () => {
  it.each([
    ['en', 'berry berries,box boxes,knife knives,shelf shelves,glove gloves,woman women,child children,bus buses'],
    ['en', 'lens lenses,toy toys,shoe shoes,mouse mice,glass glasses,potato potatoes,olive olives,roof roofs'],
    ['de-CH', 'Haus Häuser,Buch Bücher,Tasche Taschen,Apfel Äpfel,Schuh Schuhe,Auto Autos,Glas Gläser'],
    ['fr', 'cheval chevaux,bijou bijoux,jeu jeux,gâteau gâteaux,clé clés,chaussure chaussures'],
    ['es', 'canción canciones,lápiz lápices,zapato zapatos,animal animales'],
    ['tr', 'kitap kitaplar,gözlük gözlükler,ayakkabı ayakkabılar,çanta çantalar'],
    ['it', 'libro libri,scarpa scarpe'],
    ['pt', 'botão botões,animal animais,homem homens,livro livros'],
    ['nl', 'boek boeken,boom bomen,tafel tafels'],
    ['nl', 'doos dozen,brief brieven,huis huizen,kind kinderen,auto autos'],
    ['ar', 'سيارة سيارات,ساعة ساعات,مهندس مهندسون'],
    ['he', 'שעון שעונים,חולצה חולצות,מכונית מכוניות'],
    ['sv', 'bil bilar,flicka flickor'],
    ['ru', 'книга книги,стол столы,окно окна'],
    ['pl', 'kot koty,książka książki'],
    ['el', 'βιβλίο βιβλία,δρόμος δρόμοι,γάτα γάτες'],
  ])('share a stem in %s', (locale, pairs) => {
    const stems = pairs.split(',').map((pair) => words(pair).map(stemmerOf(locale)));
    expect(stems.filter(([singular, plural]) => singular !== plural)).toEqual([]);
  });
});

describe('the sort key', () => {
  const alphabets = [
    ' -&.aAbcChdeEiIlnosSuvwyzZäÄöüßéÈçñåÅæøœłčšžıİğ0129',
    'aachsdzylnAC ',
    ' аАбеЕёЁиЙйіїєґяЯaZ1',
    ' αΑάβεέσςΣωΏaZ1',
    ' 上中北广海山京電脳a1я',
    ' あいえかがアイウカガー山a1',
    ' 가각간나한힣a1山',
    ' ابتأإيىهאבשמםa1',
    ' กขคเแาำिकखाーa1📁★',
  ];
  it.each('und de sv da tr cs pl es fr hu hr lt ru uk el ja zh zh-TW ko ar he th hi'.split(' '))(
    'agrees with the collator in %s',
    (locale) => {
      const pairs = alphabets.map((letters) => {
        const text = fc.string({ unit: fc.constantFrom(...letters), maxLength: 3 });
        return fc.tuple(text, text, text);
      });
      const property = fc.property(fc.oneof(...pairs), ([start, a, b]) => {
        const [left, right] = [start + a, start + b];
        expect(bytes(sortKey(left, locale), sortKey(right, locale))).toBe(titleOrder(locale)(left, right));
      });
      fc.assert(property, propertyRuns(1000));
    },
  );
});

it('knows what English things are kinds of, from the first entry to the last', () => {
  expect(broaderNames('loveseat')[1]).toContain('sofa');
  expect(broaderNames('aardvark')[0]).toContain('anteater');
  expect(broaderNames('zwieback')[1]).toContain('toast');
  for (const word of ['clear', 'qxzv', 'happiness']) expect(broaderNames(word).flat(), word).toEqual([]);
});

it('counts a swap as one edit', () => {
  const edits = (a: string, b: string) => [0, 1, 2, 3].find((count) => editDistance(a, b) <= count);
  expect(['house', 'hosue', 'hous', 'hoouse', 'mouse', 'ohues', 'car'].map((b) => edits('house', b))).toEqual([
    0,
    1,
    1,
    1,
    1,
    2,
    undefined,
  ]);
});

it('reads HTML as a person sees it', () => {
  const html = '<h2 class="x">Caf&eacute;</h2><p>Hot <b>te</b>a<br>now<script>no()</script><!-- no --></p>';
  expect(passagesOf(html).map(({ text, isHeading }) => [text, isHeading])).toEqual([
    ['Café', true],
    ['Hot tea', false],
    ['now', false],
  ]);
});

describe('numbers', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });

  it('have ranks that sort as they do, and lead back to them', () => {
    const property = fc.property(number, number, (a, b) => {
      expect(bytes(measureRank('number', a), measureRank('number', b))).toBe(a < b ? -1 : a > b ? 1 : 0);
      expect(amountOf(measureRank('number', a))?.amount).toBe(a + 0);
    });
    fc.assert(property, propertyRuns(500));
  });

  it('fall into a few ranges that hold them all', () => {
    const usual = fc.oneof(fc.integer(), fc.double({ min: -1e300, max: 1e300, noNaN: true }));
    const property = fc.property(usual, usual, (a, b) => {
      const ranges = rangesOf('number', Math.min(a, b), Math.max(a, b));
      expect(ranges.length).toBeLessThanOrEqual(12);
      for (const value of [a, b])
        expect(ranges.filter(({ from, to }) => +from <= value && value < +to)).toHaveLength(1);
    });
    fc.assert(property, propertyRuns(500));
  });
});
