import { type Image, sharp } from '../libraries/sharp.ts';
import type { Framing, Rendition } from '../media.ts';
import type { Generator, LocalFile } from '../plugin.ts';
import { problemOf } from '../problems.ts';
import { inTurn, pluginFailure } from '../sandbox/plugins.ts';
import type { MediaSettings, RenditionPreset } from '../settings.ts';
import { planOf, ratioOf } from './geometry.ts';
import { iconOf } from './icon.ts';
import { builtInSource, imageSource, type Source, type Wanted } from './sources.ts';

/** For a preset that gives no size. */
const USUAL_SIDE = 1280;
const MAX_ICON_SIDE = 1280;
/** WebP's and AVIF's higher efforts take several times as long, for a few percent of the size. */
const EFFORT = 2;

/** Draws a file with the first generator that can, or else its icon. */
export async function render(
  file: LocalFile,
  preset: RenditionPreset,
  framing: Framing,
  settings: MediaSettings,
  plugins: readonly Generator[],
): Promise<Rendition> {
  const wanted: Wanted = {
    maxPixels: settings.maxPixels,
    scaleOf(size) {
      const { width, height, region = size } = planOf(size, preset, framing, true);
      return Math.max(width / region.width, height / region.height);
    },
  };
  let problem: string | undefined;
  for (const plugin of inTurn(plugins, file.mediaType)) {
    try {
      const size = Math.max(preset.width ?? 0, preset.height ?? 0) || USUAL_SIDE;
      const generated = await plugin?.generate(file, { size });
      const source = plugin ? generated && (await imageSource(generated, wanted)) : await builtInSource(file, wanted);
      if (source)
        return {
          ...(await encode(framed(source, preset, framing, settings), preset, settings)),
          isIcon: false,
          problem: null,
        };
    } catch (error) {
      problem ??= plugin ? pluginFailure(error, file) : problemOf(error, file.path);
    }
  }
  return renderIcon(file.mediaType, preset, settings, problem ?? null);
}

export async function renderIcon(
  mediaType: string,
  preset: RenditionPreset,
  settings: MediaSettings,
  problem: string | null,
): Promise<Rendition> {
  const ratio = ratioOf(preset) ?? 1;
  const largest = { width: MAX_ICON_SIDE * Math.min(1, ratio), height: MAX_ICON_SIDE * Math.min(1, 1 / ratio) };
  const { width, height } = planOf(largest, preset, {});
  return { ...(await encode(sharp(iconOf(mediaType, width, height)), preset, settings)), isIcon: true, problem };
}

function framed(source: Source, preset: RenditionPreset, framing: Framing, settings: MediaSettings): Image {
  const { image, isScalable, isCmyk } = source;
  const { width, height, region } = planOf({ width: source.width, height: source.height }, preset, framing, isScalable);
  if (region) image.extract(region);
  if (isCmyk && settings.image.keepCmyk && preset.format === 'jpeg' && !preset.grayscale) {
    image.pipelineColourspace('cmyk').toColourspace('cmyk');
  }
  const seeksAttention = !region && ratioOf(preset) !== undefined;
  return image.resize(
    width,
    height,
    seeksAttention ? { fit: 'cover', position: sharp.strategy.attention } : { fit: 'fill' },
  );
}

async function encode(
  image: Image,
  preset: RenditionPreset,
  settings: MediaSettings,
): Promise<Omit<Rendition, 'isIcon' | 'problem'>> {
  const { format, grayscale, quality = settings.image.quality } = preset;
  if (grayscale) image.grayscale();
  // Transparency would turn black.
  if (format === 'jpeg')
    image.flatten({ background: '#fff' }).jpeg({ quality, progressive: settings.image.progressive });
  else if (format === 'png') image.png();
  else image.toFormat(format, { quality, effort: EFFORT });
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return { bytes: data, mediaType: `image/${format}`, width: info.width, height: info.height };
}
