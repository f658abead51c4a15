import type { Font } from 'fontkit';
import { openFont } from '../libraries/font.ts';

const [WIDTH, HEIGHT, MARGIN] = [800, 600, 40];
/** Each line's text, its greatest size, and its baseline. */
const LINES: [string, number, number][] = [
  ['Aa Gg', 260, 290],
  ['ABCDEFGHIJKLM', 76, 440],
  ['nopqrstuvwxyz 0123', 76, 540],
];

/** An SVG with the font's own outlines, so that no other font can stand in for it. */
export function specimenOf(path: string): Buffer {
  const font = openFont(path);
  // A font without Latin letters shows the characters that it has.
  const own = font.characterSet
    .map((code) => (code <= 0x10ffff ? String.fromCodePoint(code) : ''))
    .filter(
      (character) =>
        /[\p{L}\p{S}\p{Co}]/u.test(character) && font.glyphForCodePoint(character.codePointAt(0) ?? 0).id !== 0,
    );
  const letters = own.filter((character) => /\P{ASCII}/u.test(character));
  const isLatin = own.includes('A') && own.includes('a');
  const shown = letters.length > 0 ? letters : own;
  const lines = LINES.map(([text, size, baseline], index) =>
    outlineOf(font, isLatin ? text : shown.splice(0, index === 0 ? 3 : 10).join(''), size, baseline),
  );
  return Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}"><rect width="100%" height="100%" fill="#fff"/>${lines.join('')}</svg>`,
  );
}

function outlineOf(font: Font, text: string, size: number, baseline: number): string {
  let advance = 0;
  const paths = font.glyphsForString(text).map((glyph) => {
    const path = `<path transform="translate(${advance})" d="${glyph.path.toSVG()}"/>`;
    advance += glyph.advanceWidth;
    return path;
  });
  const scale = Math.min(size / font.unitsPerEm, (WIDTH - 2 * MARGIN) / (advance || 1));
  return `<g transform="translate(${(WIDTH - advance * scale) / 2} ${baseline}) scale(${scale} ${-scale})">${paths.join('')}</g>`;
}
