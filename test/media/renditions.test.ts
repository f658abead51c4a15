import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { planOf } from '../../src/media/renditions/geometry.ts';
import { MediaSettings, RenditionPreset } from '../../src/media/settings.ts';
import { propertyRuns } from '../support/property-runs.ts';
import { coloursOf, givenMedia, pdfOf, svgOf } from './support.ts';

const presets = {
  square: { width: 50, height: 50 },
  wide: { aspectRatio: '16:9', width: 160, format: 'jpeg', mediaTypes: ['image/*'], eager: true },
  grey: { width: 40, grayscale: true, format: 'png' },
};
const { media, baseDir, file, render } = givenMedia({ presets });
const rect = (x, y, side, fill) => `<rect x="${x}" y="${y}" width="${side}" height="${side}" fill="${fill}"/>`;
/** Six squares: red, green, blue above white, black, red. */
const squares = svgOf(
  600,
  400,
  ['red', 'lime', 'blue', 'white', 'black', 'red']
    .map((fill, at) => rect((at % 3) * 200, at < 3 ? 0 : 200, 200, fill))
    .join(''),
);

it.each([
  [1, 0, false],
  [2, 0, true],
  [3, 180, false],
  [4, 180, true],
  [5, 270, true],
  [6, 270, false],
  [7, 90, true],
  [8, 90, false],
])('shows a photo of orientation %i upright, also when cropped', async (orientation, angle, isMirrored) => {
  const mirrored = await sharp(squares).flop(isMirrored).png().toBuffer();
  const photo = await file(
    'a.jpg',
    await sharp(mirrored).rotate(angle).withMetadata({ orientation }).jpeg().toBuffer(),
  );
  expect(await media.extract(photo)).toMatchObject({ width: 600, height: 400 });
  const { bytes, ...thumbnail } = await media.render(photo, 'thumbnail');
  expect(thumbnail).toMatchObject({ width: 256, height: 171, mediaType: 'image/webp' });
  expect([await coloursOf(bytes, 3, 2), (await sharp(bytes).metadata()).exif]).toEqual(['rgbwkr', undefined]);
  const cropped = await media.render(photo, 'square', { crop: { x: 2 / 3, y: 0, width: 1 / 3, height: 0.5 } });
  expect(await coloursOf(cropped.bytes, 1, 1)).toBe('b');
});

it("crops by the editor's crop, else the focus, else the most striking part", async () => {
  const dull = '<rect width="900" height="100" fill="#eee"/>';
  const strip = await file(
    'a.png',
    await sharp(svgOf(900, 100, dull + rect(0, 0, 100, '#111') + rect(700, 10, 80, 'red')))
      .png()
      .toBuffer(),
  );
  const centreOf = async (framing?) => (await coloursOf((await media.render(strip, 'square', framing)).bytes, 3, 3))[4];
  const [focus, crop] = [
    { x: 0, y: 0.5 },
    { x: 0.3, y: 0, width: 0.2, height: 1 },
  ];
  expect([await centreOf({ focus, crop }), await centreOf({ focus }), await centreOf()]).toEqual(['w', 'k', 'r']);
});

it('never enlarges pixels, turns transparency white in a JPEG, and draws vectors at full size', async () => {
  const clear = await sharp(svgOf(32, 32, ''))
    .png()
    .toBuffer();
  const wide = await render('a.png', clear, 'wide');
  expect([wide.width, wide.height, wide.mediaType, await coloursOf(wide.bytes, 1, 1)]).toEqual([
    32,
    18,
    'image/jpeg',
    'w',
  ]);
  expect((await sharp((await render('a.png', clear, 'thumbnail')).bytes).metadata()).hasAlpha).toBe(true);
  expect(await render('a.svg', svgOf(16, 8, ''), 'preview')).toMatchObject({ width: 1280, height: 640 });
  expect(await render('a.svg', svgOf('2mm', '1mm', ''), 'preview')).toMatchObject({ width: 1280, isIcon: false });
  expect(await render('a.svg', svgOf(100_000, 100_000, ''), 'thumbnail')).toMatchObject({ width: 256, isIcon: false });
  expect(await coloursOf((await render('a.svg', squares, 'grey')).bytes, 3, 2)).toMatch(/^[wk]{6}$/);
});

it("draws a PDF's first page", async () => {
  const page = await render('a.pdf', pdfOf(['1 0 0 rg 0 400 600 400 re f', '0 0 1 rg 0 0 600 800 re f']), 'thumbnail');
  expect([page.width, page.height, await coloursOf(page.bytes, 1, 2)]).toEqual([192, 256, 'rw']);
});

it('does not let an SVG show the files beside it', async () => {
  await sharp(squares).resize(1, 1).toFile(join(baseDir, 'secret.png'));
  const images = ['secret.png', `file://${baseDir}/secret.png`].map(
    (href) => `<image href="${href}" width="9" height="9"/>`,
  );
  const { bytes } = await render('a.svg', svgOf(9, 9, rect(0, 0, 9, 'blue') + images.join('')), 'square');
  expect(await coloursOf(bytes, 1, 1)).toBe('b');
});

const keeping = givenMedia({ presets, image: { keepCmyk: true } });
it('converts CMYK, unless it is to be kept', async () => {
  const cmyk = await sharp(squares).toColourspace('cmyk').jpeg().toBuffer();
  const spaceOf = async (render) => (await sharp((await render('a.jpg', cmyk, 'wide')).bytes).metadata()).space;
  expect([await spaceOf(render), await spaceOf(keeping.render)]).toEqual(['srgb', 'cmyk']);
});

it('names a rendition by what shapes it', () => {
  const focus = { x: 0, y: 0 };
  const nameOf = (preset, framing?) => media.renditionName('image/png', preset, framing);
  expect(nameOf('wide')).toMatch(/^wide\.\w{16}\.jpg$/);
  expect(nameOf('thumbnail', { focus })).toBe(nameOf('thumbnail'));
  const crop = { ...focus, width: 1, height: 0.5 };
  expect(
    new Set([
      nameOf('wide'),
      nameOf('wide', { focus }),
      nameOf('wide', { crop }),
      keeping.media.renditionName('image/png', 'wide'),
    ]).size,
  ).toBe(4);
  expect([media.presetsFor('image/png', { eager: true }), media.presetsFor('text/plain', { eager: true })]).toEqual([
    ['wide'],
    [],
  ]);
  expect(() => nameOf('constructor')).toThrow(/no rendition "constructor"/);
});

it('keeps the size of a built-in preset that is only made eager, and refuses a preset that contradicts itself', () => {
  const parse = (presets) => MediaSettings.parse({ presets }).presets;
  expect(parse({ thumbnail: { eager: true } }).thumbnail).toMatchObject({ width: 256, fit: 'inside', eager: true });
  for (const odd of [{ width: 1, height: 1, aspectRatio: '2:1' }, { aspectRatio: '1:0' }])
    expect(() => parse({ odd })).toThrow();
});

it('plans a region inside the image, and a size within both the preset and the image', () => {
  const side = fc.integer({ min: 1, max: 5000 });
  const share = fc.integer({ min: 0, max: 999 }).map((value) => value / 1000);
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const crop = fc
    .tuple(share, share, share, share)
    .map(([x, y, w, h]) => ({ x, y, width: (1 - x) * (1 - w), height: (1 - y) * (1 - h) }));
  const presets = fc.record({ width: maybe(side), height: maybe(side), fit: fc.constantFrom('cover', 'inside') });
  const framings = fc.record({ crop: maybe(crop), focus: maybe(fc.record({ x: share, y: share })) });
  const property = fc.property(
    fc.record({ width: side, height: side }),
    presets,
    framings,
    (image, preset, framing) => {
      const { region = { left: 0, top: 0, ...image }, ...size } = planOf(image, RenditionPreset.parse(preset), framing);
      for (const [start, length] of [
        ['left', 'width'],
        ['top', 'height'],
      ]) {
        expect(Math.min(region[start], size[length] - 1)).toBeGreaterThanOrEqual(0);
        expect(region[start] + region[length]).toBeLessThanOrEqual(image[length]);
        expect(size[length]).toBeLessThanOrEqual(Math.min(region[length], preset[length] ?? image[length]));
      }
    },
  );
  fc.assert(property, propertyRuns(500));
});
