import { createHash } from 'node:crypto';
import { FoldexError, quote } from '../../common/errors.ts';
import type { Framing } from '../media.ts';
import { matchesType } from '../media-types.ts';
import type { MediaSettings, RenditionPreset } from '../settings.ts';
import { ratioOf } from './geometry.ts';

export function presetsFor({ presets }: MediaSettings, mediaType: string, { eager = false } = {}): string[] {
  return Object.entries(presets)
    .filter(([, preset]) => matchesType(mediaType, preset.mediaTypes) && (preset.eager || !eager))
    .map(([name]) => name);
}

export function requirePreset(settings: MediaSettings, mediaType: string, name: string): RenditionPreset {
  const names = presetsFor(settings, mediaType);
  const preset = names.includes(name) ? settings.presets[name] : undefined;
  if (preset) return preset;
  const cure = names.length > 0 ? `Use one of ${names.join(', ')}.` : 'Declare it in media.presets.';
  throw new FoldexError('not_found', `A file of type ${mediaType} has no rendition ${quote(name)}. ${cure}`);
}

export function renditionName(
  settings: MediaSettings,
  mediaType: string,
  name: string,
  { crop, focus }: Framing = {},
): string {
  const preset = requirePreset(settings, mediaType, name);
  const { eager, mediaTypes, ...shape } = preset;
  const framing = crop ? [crop.x, crop.y, crop.width, crop.height] : focus && ratioOf(preset) ? [focus.x, focus.y] : [];
  const inputs = [mediaType, shape, framing, settings.image, settings.maxPixels, settings.plugins];
  const fingerprint = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 16);
  return `${name}.${fingerprint}.${preset.format === 'jpeg' ? 'jpg' : preset.format}`;
}
