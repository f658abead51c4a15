import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { hasSharedData, sharedData } from '../support/shared-data.ts';
import { givenMedia } from './support.ts';

const expectations = hasSharedData ? JSON.parse(readFileSync(sharedData('files.json'), 'utf8')) : {};
const WITHOUT_PIXELS = /\.(heic|bmp|psd)$/;

describe.skipIf(!hasSharedData)("other people's files", () => {
  const { media, fileAt } = givenMedia();

  it.each(Object.entries(expectations))('reads and draws %s', async (name, expected) => {
    const file = await fileAt(sharedData(`files/${name}`));
    const { text, metadata, ...found } = await media.extract(file);
    const { keyword, latitude, longitude, ...texts } = expected.metadata ?? {};
    expect(file.mediaType).toBe(expected.mediaType);
    expect(found.status, found.problem).toBe(expected.encrypted ? 'encrypted' : 'ready');
    for (const key of ['width', 'height', 'pages']) if (key in expected) expect(found[key], key).toBe(expected[key]);
    expect(metadata).toMatchObject(texts);
    if (keyword) expect(metadata.keywords).toContain(keyword);
    if (latitude) expect([metadata.latitude, metadata.longitude]).toEqual([Number(latitude), Number(longitude)]);
    expect(found.problem !== null, found.problem).toBe(!!expected.encrypted || WITHOUT_PIXELS.test(name));
    for (const words of expected.words ?? []) expect(text.replace(/\s+/g, ' ')).toContain(words);

    const { isIcon, width, height, problem } = await media.render(file, 'thumbnail');
    const isDrawn = /^(image|font)\/|pdf$/.test(file.mediaType) && !expected.encrypted && !WITHOUT_PIXELS.test(name);
    expect(isIcon, problem).toBe(!isDrawn);
    expect(Math.max(width, height)).toBe(
      isDrawn && expected.width ? Math.min(256, Math.max(expected.width, expected.height)) : 256,
    );
  });
});
