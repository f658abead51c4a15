import iconv from 'iconv-lite';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { DOCX, XLSX } from '../../src/media/media-types.ts';
import { givenMedia, pdfOf, svgOf, zipOf } from './support.ts';

const { media, file, extract } = givenMedia({ maxPixels: 100_000, limits: { textLength: 2000 } });
const image = (width, height) =>
  sharp({
    create: { width, height, channels: 3, background: '#888', noise: { type: 'gaussian', mean: 128, sigma: 30 } },
  });
const docx = (body, more = {}) =>
  zipOf({ 'word/document.xml': `<w:document><w:body>${body}</w:body></w:document>`, ...more });
const run = (text) => `<w:r><w:t>${text}</w:t></w:r>`;

describe('the media type', () => {
  it.each([
    ['photo.png', '<!DOCTYPE html><script>alert(1)</script>', 'text/html'],
    ['logo.txt', '\ufeff<?xml version="1.0"?><!-- x --><!DOCTYPE svg [<!ENTITY a "b">]><svg/>', 'image/svg+xml'],
    ['logo.svg', 'no drawing', 'text/plain'],
    ['cars.csv', 'BMW,Munich\nMZ,Zschopau\n', 'text/csv'],
    ['notes.md', '<p>Markdown may start with a tag</p>', 'text/markdown'],
    ['code.ts', 'export const x = 1;', 'text/plain'],
    ['report.pdf', Buffer.from([0, 1, 2, 3, 200]), 'application/octet-stream'],
    ['report.txt', pdfOf(['']), 'application/pdf'],
    ['letter.zip', docx(''), DOCX],
    ['letter.docx', zipOf({ 'a.txt': 'a' }), 'application/zip'],
    ['cut.docx', docx('').subarray(0, 40), DOCX],
    ['page.zip', zipOf({ mimetype: 'text/html' }), 'application/zip'],
    ['book', zipOf({ 'xl/workbook.xml': '' }), XLSX],
    ['empty.txt', '', 'text/plain'],
  ])('of %s is told by its content', async (name, content, mediaType) => {
    expect((await file(name, content)).mediaType).toBe(mediaType);
  });

  it('spares fetching a file that nothing reads', async () => {
    const video = {
      name: 'a.mp4',
      size: 2 ** 31,
      mediaType: 'video/mp4',
      withFile: () => Promise.reject(new Error('fetched')),
    };
    expect(await media.extract(video)).toMatchObject({ status: 'ready', problem: null, text: '' });
    expect(await media.render(video, 'thumbnail')).toMatchObject({ isIcon: true, width: 256, problem: null });
    await expect(media.extract({ ...video, mediaType: 'text/plain' })).rejects.toThrow('fetched');
  });
});

describe('text', () => {
  it('joins a PDF word with a ligature, or with a hyphen at the end of a line', async () => {
    const page = "BT /F 12 Tf 14 TL 50 700 Td (The of\\001ce has a well-known dish-) Tj (washer inside.) ' ET";
    const found = await extract(
      'a.pdf',
      pdfOf([page, ''], { page: '/Annots[<</Subtype/Text/Rect[0 0 9 9]/Contents(Remark)>>]' }),
    );
    expect(found).toMatchObject({ pages: 2, text: 'The office has a well-known dishwasher inside.\nRemark\nRemark' });
  });

  it('joins the runs of a Word document, and leaves out what is deleted or repeated', async () => {
    const body = `<w:p>${run('Foo')}${run('bar')}<w:r><w:tab/></w:r><w:del>${run('gone')}</w:del>${run('a &amp; b')}</w:p>
      <mc:Choice><w:p>${run('box')}</w:p></mc:Choice><mc:Fallback><w:p>${run('box')}</w:p></mc:Fallback>`;
    const { text } = await extract('a.docx', docx(body, { 'word/footer1.xml': `<w:p>${run('foot')}</w:p>` }));
    expect(text).toBe('Foobar a & b\nbox\nfoot');
  });

  it("decodes RTF by each font's code page, and keeps a footnote out of its word", async () => {
    const rtf = String.raw`{\rtf1\ansi{\fonttbl{\f0 A;}{\f1\fcharset204 B;}}{\info{\title T\'e9}}{\*\generator G}
      caf{\footnote note}\'e9 {\f1\'e4\'e0} \uc2\u8364\'80\'80{\pict\bin2 }}}\{x\}}`;
    expect(await extract('a.rtf', rtf)).toMatchObject({ text: 'café да €{x}\nnote', metadata: { title: 'Té' } });
  });

  it('takes what a reader sees of a page, in the encoding that it declares', async () => {
    const html = '<html><meta charset="koi8-r"><title>Дом</title><script>x()</script><p>к<b>о</b>т</p>&lt;пёс&gt;';
    expect(await extract('a.html', iconv.encode(html, 'koi8-r'))).toMatchObject({
      text: 'кот\n<пёс>',
      metadata: { title: 'Дом' },
    });
  });

  const RUSSIAN =
    'В этой папке лежат договоры, счета и письма, которые мы получили от наших поставщиков за прошлый год.';
  it.each([
    ...['utf-16le', 'utf-16be', 'windows-1251', 'koi8-r', 'cp866'].map((encoding) => [encoding, RUSSIAN]),
    ...['iso-8859-2', 'windows-1250'].map((encoding) => [
      encoding,
      'Ve složce jsou všechny smlouvy, které jsme loni podepsali. Ještě je musíme přečíst a uložit.',
    ]),
    ['windows-1252', 'Die Größe der „Ordner“ ändert sich für alle.'],
    ['euc-jp', 'このフォルダーには、去年の契約書と請求書が入っています。必要なときに探してください。'],
    ['euc-kr', '이 폴더에는 지난해의 계약서와 청구서가 들어 있습니다. 필요할 때 찾아보시기 바랍니다.'],
  ])('is read from %s', async (encoding, text) => {
    expect((await extract('a.txt', iconv.encode(text, encoding))).text).toBe(text);
  });

  it('is cut at the limit, and says so', async () => {
    const found = await extract('bomb.docx', docx(`<w:p>${run('word')}</w:p>`.repeat(100_000)));
    expect(found).toMatchObject({ status: 'ready', problem: 'Only the first 2000 characters of the text are kept.' });
    expect(found.text).toHaveLength(1999);
  });
});

it("prefers an image's XMP to its EXIF, and drops a date that no calendar has", async () => {
  const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF><rdf:Description><dc:creator><rdf:Seq><rdf:li>Åsa</rdf:li></rdf:Seq></dc:creator>
    <dc:subject><rdf:Bag><rdf:li>sea, calm</rdf:li><rdf:li>boat</rdf:li></rdf:Bag></dc:subject></rdf:Description></rdf:RDF></x:xmpmeta>`;
  const exif = {
    IFD0: { Artist: 'Other', Make: 'Acme Corporation', Model: 'ACME 1' },
    IFD2: { DateTimeOriginal: '0000:00:00 00:00:00', DateTimeDigitized: '2020:02:29 10:11:12' },
  };
  const { metadata } = await extract('a.jpg', await image(9, 9).withExif(exif).withXmp(xmp).jpeg().toBuffer());
  expect(metadata).toEqual({
    title: null,
    author: 'Åsa',
    keywords: ['sea, calm', 'boat'],
    camera: 'ACME 1',
    taken: '2020-02-29T10:11:12',
  });
});

describe('a bad file', () => {
  const key = `<${'ab'.repeat(32)}>`;
  const locked = pdfOf([''], { trailer: `/ID[${key}${key}]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O${key}/U${key}>>` });
  it.each([
    ['large.png', () => image(400, 300).png().toBuffer(), 'unreadable', /400 × 300 pixels, more than media.maxPixels/],
    ['cut.jpg', async () => (await image(300, 300).jpeg().toBuffer()).subarray(0, 4000), 'unreadable', /damaged/],
    ['cut.pdf', () => pdfOf(['']).subarray(0, 150), 'unreadable', /damaged or cut short/],
    ['locked.pdf', () => locked, 'encrypted', /password/],
    ['broken.svg', () => svgOf(9, 9, '<g>'), 'unreadable', /damaged/],
  ])('says why there is no more of %s, and gets an icon', async (name, make, status, problem) => {
    const bad = await file(name, await make());
    expect(await media.extract(bad)).toMatchObject({ status, problem: expect.stringMatching(problem) });
    expect(await media.render(bad, 'thumbnail')).toMatchObject({
      isIcon: true,
      problem: expect.stringMatching(problem),
    });
  });
});
