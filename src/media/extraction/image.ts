import { sharp } from '../libraries/sharp.ts';
import { DRAWABLE_IMAGE } from '../media-types.ts';
import type { LocalFile } from '../plugin.ts';
import { requirePixels } from '../problems.ts';
import type { Findings } from './findings.ts';
import { describeImage } from './image-metadata.ts';
import { readXml } from './markup.ts';
import { headOf } from './plain-text.ts';

/** Metadata stands at a file's start. Only a TIFF or a WebP may have it at its end, and sharp finds their XMP. */
const METADATA_BYTES = 64 * 1024 * 1024;

export async function readImage(file: LocalFile, findings: Findings): Promise<void> {
  const head = headOf(file, METADATA_BYTES);
  const isDrawable = DRAWABLE_IMAGE.test(file.mediaType);
  const header = sharp(file.path, { limitInputPixels: false, failOn: 'none' }).metadata();
  const known = await header.catch(() => undefined);
  await describeImage(findings, head, known?.xmp);
  if (!isDrawable) {
    // What sharp sees in a raw photo is its small preview.
    const size = /^image\/hei[cf]/.test(file.mediaType) ? known?.autoOrient : sizeInHeader(file.mediaType, head);
    [findings.width, findings.height] = [size?.width, size?.height];
    findings.problem = `The pixels of ${file.mediaType} cannot be read without a plugin.`;
    return;
  }
  const { autoOrient, pages, format } = await header;
  [findings.width, findings.height] = [autoOrient.width, autoOrient.height];
  if (format === 'tiff') findings.pages = pages;
  requirePixels(autoOrient, findings.limits.maxPixels);
  // A whole header says nothing of the pixels, which are missing from a file that is cut short.
  if (format === 'svg') return;
  await sharp(file.path, { limitInputPixels: false, failOn: 'truncated' })
    .resize(8, 8, { fit: 'fill' })
    .raw()
    .toBuffer();
}

export async function readSvg(file: LocalFile, findings: Findings): Promise<void> {
  // From a buffer, an SVG cannot include the files beside it.
  const { width, height } = await sharp(headOf(file, file.size), { limitInputPixels: false }).metadata();
  [findings.width, findings.height] = [width, height];
  await readXml(file, findings);
}

function sizeInHeader(mediaType: string, head: Buffer): { width: number; height: number } | undefined {
  if (mediaType === 'image/vnd.adobe.photoshop') return { width: head.readUInt32BE(18), height: head.readUInt32BE(14) };
  if (mediaType === 'image/x-icon') return { width: head[6] || 256, height: head[7] || 256 };
  if (mediaType !== 'image/bmp') return undefined;
  const isOs2 = head.readUInt32LE(14) === 12;
  if (isOs2) return { width: head.readUInt16LE(18), height: head.readUInt16LE(20) };
  // A negative height means that the rows run from the top.
  return { width: head.readInt32LE(18), height: Math.abs(head.readInt32LE(22)) };
}
