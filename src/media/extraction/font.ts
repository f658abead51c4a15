import { openFont } from '../libraries/font.ts';
import type { LocalFile } from '../plugin.ts';
import type { Findings } from './findings.ts';

export function readFont({ path }: LocalFile, findings: Findings): void {
  const font = openFont(path);
  if (!font.numGlyphs) throw new Error('the font has no glyphs');
  findings.describe({
    title: font.fullName,
    author: font.getName('designer', 'en') ?? undefined,
    copyright: font.copyright ?? undefined,
  });
}
