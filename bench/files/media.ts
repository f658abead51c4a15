import { execFile } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { openMedia } from '../../dist/src/media/open-media.js';
import { MediaSettings } from '../../dist/src/media/settings.js';
import { median, timed } from '../speed/measure.ts';
import type { Line } from '../speed/report.ts';

const PHOTOS = 12;
const ROUNDS = 5;
const run = promisify(execFile);

/** Thumbnails and a PDF's text, each beside the usual program. `peers` is the folder that has those programs. */
export async function measureMedia(scratch: string, peers: string, pdf: string): Promise<Line[]> {
  const media = openMedia(MediaSettings.parse({}));
  const fileAt = (path: string, mediaType: string) => ({
    name: basename(path),
    size: statSync(path).size,
    mediaType,
    withFile: <T>(work: (path: string) => Promise<T>) => work(path),
  });
  try {
    const photos = await makePhotos(scratch);
    const [thumbnails, vips] = await inTurns(
      async () => {
        for (const photo of photos) {
          const { bytes, problem } = await media.render(fileAt(photo, 'image/jpeg'), 'thumbnail');
          if (problem) throw new Error(problem);
          writeFileSync(`${photo}.webp`, bytes);
        }
      },
      () =>
        run(join(peers, 'vipsthumbnail'), [...photos, '--size', '256', '-o', '%s.vips.webp[Q=85,effort=2,keep=none]']),
    );
    const [text, poppler] = await inTurns(
      async () => {
        const { text, problem } = await media.extract(fileAt(pdf, 'application/pdf'));
        if (!text) throw new Error(problem ?? 'The PDF has no text.');
      },
      () => run(join(peers, 'pdftotext'), [pdf, join(scratch, 'text.txt')]),
    );
    return [
      {
        work: `Thumbnails of ${PHOTOS} photos of 12 megapixels`,
        unit: 'ms',
        value: thumbnails,
        baseline: ['vipsthumbnail', vips],
        bound: 1.3,
      },
      { work: `The text of ${basename(pdf)}`, unit: 'ms', value: text, baseline: ['pdftotext', poppler], bound: 2 },
    ];
  } finally {
    await media.close();
  }
}

/** The median time of each. They take turns, so that other load falls on both, after one round to warm up. */
async function inTurns(own: () => Promise<unknown>, peer: () => Promise<unknown>): Promise<[number, number]> {
  const rounds: [number, number][] = [];
  for (let round = 0; round <= ROUNDS; round++) rounds.push([await timed(own), await timed(peer)]);
  const counted = rounds.slice(1);
  return [median(counted.map(([ms]) => ms)), median(counted.map(([, ms]) => ms))];
}

/** Enlarged noise, which takes about as many bytes as a camera's photo. */
async function makePhotos(scratch: string): Promise<string[]> {
  const noise = { type: 'gaussian', mean: 128, sigma: 40 } as const;
  const small = await sharp({ create: { width: 800, height: 600, channels: 3, background: '#000', noise } })
    .png()
    .toBuffer();
  const photo = await sharp(small).resize(4000, 3000).jpeg({ quality: 88 }).toBuffer();
  return Array.from({ length: PHOTOS }, (_, index) => {
    const path = join(scratch, `photo-${index}.jpg`);
    writeFileSync(path, photo);
    return path;
  });
}
