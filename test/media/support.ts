import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { afterAll } from 'vitest';
// The built module starts its child processes several times as fast.
import { openMedia } from '../../dist/src/media/open-media.js';
import { MediaSettings } from '../../src/media/settings.ts';

/** A `Media` for one suite, with short ways to give it files. `files` are written beside its settings. */
export function givenMedia(settings = {}, files = {}) {
  const baseDir = mkdtempSync(join(tmpdir(), 'foldex-media-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(baseDir, name), content);
  const media = openMedia(MediaSettings.parse(settings), { baseDir });
  afterAll(async () => {
    await media.close();
    rmSync(baseDir, { recursive: true });
  });
  let count = 0;
  const fileAt = async (path: string, name = basename(path)) => {
    const bytes = readFileSync(path);
    const source = { name, size: bytes.length, withFile: (work) => work(path) };
    return { ...source, mediaType: await media.detect(source, bytes.subarray(0, 65_536)) };
  };
  const file = (name: string, content) => {
    const path = join(baseDir, `stored-${count++}`);
    writeFileSync(path, content);
    return fileAt(path, name);
  };
  return {
    media,
    baseDir,
    file,
    fileAt,
    extract: async (name: string, content) => media.extract(await file(name, content)),
    render: async (name: string, content, preset: string, framing?) =>
      media.render(await file(name, content), preset, framing),
  };
}

export const zipOf = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, content]) => [path, Buffer.from(content)])));

export const svgOf = (width, height, body) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${body}</svg>`);

/** Each pixel of an image scaled to a grid, as the initial of red, green, blue, white or (k) black. */
export async function coloursOf(bytes, width, height) {
  const pixels = await sharp(bytes)
    .resize(width, height, { fit: 'fill' })
    .toColourspace('srgb')
    .removeAlpha()
    .raw()
    .toBuffer();
  const names = { 4: 'r', 2: 'g', 1: 'b', 7: 'w', 0: 'k' };
  const bits = (at) => (pixels[at] >> 7) * 4 + (pixels[at + 1] >> 7) * 2 + (pixels[at + 2] >> 7);
  return Array.from({ length: width * height }, (_, index) => names[bits(3 * index)] ?? '?').join('');
}

/** A PDF with one page for each content stream. The character `\001` is the ligature fi. */
export function pdfOf(contents: string[], { trailer = '', page = '' } = {}) {
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Count ${contents.length}/Kids[${contents.map((_, at) => `${4 + 2 * at} 0 R`).join(' ')}]>>`,
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding<</Differences[1/fi]>>>>',
    ...contents.flatMap((content, at) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Resources<</Font<</F 3 0 R>>>>/Contents ${5 + 2 * at} 0 R${page}>>`,
      `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    ]),
  ];
  let [pdf, table] = ['%PDF-1.4\n', ''];
  for (const [at, object] of objects.entries()) {
    table += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
    pdf += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  const size = objects.length + 1;
  const end = `trailer\n<</Size ${size}/Root 1 0 R${trailer}>>\nstartxref\n${pdf.length}\n%%EOF\n`;
  return Buffer.from(`${pdf}xref\n0 ${size}\n0000000000 65535 f \n${table}${end}`, 'latin1');
}
