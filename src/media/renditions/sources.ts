import { readFileSync } from 'node:fs';
import { type Image, sharp } from '../libraries/sharp.ts';
import { DRAWABLE_IMAGE, FONT, PDF, SVG } from '../media-types.ts';
import type { LocalFile } from '../plugin.ts';
import { requirePixels, Unreadable } from '../problems.ts';
import type { Size } from './geometry.ts';

/** The most pixels at which a page or a vector image is drawn, however small the crop. */
const MAX_DRAWN_PIXELS = 25_000_000;
const SVG_DENSITY = 72;

/** An upright image of a whole file. */
export interface Source extends Size {
  readonly image: Image;
  readonly isCmyk?: boolean;
  /** Drawn from vectors, at about the size that was wanted. */
  readonly isScalable?: boolean;
}

export interface Wanted {
  readonly maxPixels: number;
  /** By how much a drawing of this size has to be scaled to fill the rendition. */
  scaleOf(size: Size): number;
}

export async function builtInSource(file: LocalFile, wanted: Wanted): Promise<Source | undefined> {
  const { mediaType, path } = file;
  if (mediaType === PDF) return firstPage(file, wanted);
  // From a buffer, an SVG cannot include the files beside it.
  if (mediaType === SVG) return imageSource(readFileSync(path), wanted);
  if (FONT.test(mediaType)) return imageSource((await import('./font-specimen.ts')).specimenOf(path), wanted);
  return DRAWABLE_IMAGE.test(mediaType) ? imageSource(path, wanted) : undefined;
}

export async function imageSource(input: string | Uint8Array, wanted: Wanted): Promise<Source> {
  const options = { limitInputPixels: false, failOn: 'truncated', autoOrient: true } as const;
  const image = sharp(input, options);
  const { autoOrient: size, format, space } = await image.metadata();
  if (format !== 'svg') {
    requirePixels(size, wanted.maxPixels);
    return { image, ...size, isCmyk: space === 'cmyk' };
  }
  // The density counts twice for a size in physical units, such as millimetres.
  const denser = await sharp(input, { ...options, density: 2 * SVG_DENSITY }).metadata();
  const power = denser.width > 3 * size.width || denser.height > 3 * size.height ? 2 : 1;
  const density = Math.min(100_000, Math.max(1, SVG_DENSITY * boundedScale(size, wanted) ** (1 / power)));
  const drawing = sharp(input, { ...options, density });
  const { width, height } = await drawing.metadata();
  requirePixels({ width, height }, wanted.maxPixels);
  return { image: drawing, width, height, isScalable: true };
}

async function firstPage(file: LocalFile, wanted: Wanted): Promise<Source> {
  const { withPdf } = await import('../libraries/pdf.ts');
  const page = await withPdf(file, (pdf) => pdf.render(0, (width, height) => boundedScale({ width, height }, wanted)));
  if (!page) throw new Unreadable("The PDF's first page is damaged.");
  const { data, width, height } = page;
  return { image: sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha(), width, height, isScalable: true };
}

function boundedScale(size: Size, { scaleOf }: Wanted): number {
  return Math.min(scaleOf(size), Math.sqrt(MAX_DRAWN_PIXELS / (size.width * size.height)));
}
