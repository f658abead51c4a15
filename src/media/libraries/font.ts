import { readFileSync } from 'node:fs';
import { create, type Font } from 'fontkit';

/** The font, or a collection's first. */
export function openFont(path: string): Font {
  const opened = create(readFileSync(path));
  const font = 'fonts' in opened ? opened.fonts[0] : opened;
  if (!font) throw new Error('the collection has no font');
  return font;
}
