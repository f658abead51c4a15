import type { Framing } from '../media.ts';
import type { RenditionPreset } from '../settings.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Region extends Size {
  readonly left: number;
  readonly top: number;
}

export interface Plan extends Size {
  /** The part of the upright image that is shown. Without it, the whole, or its most striking part. */
  readonly region?: Region;
}

/** The longest side that every format can hold. */
const MAX_SIDE = 16_383;

/** The width over the height that a preset crops to, if it crops. */
export function ratioOf({ width, height, aspectRatio, fit }: RenditionPreset): number | undefined {
  const [across, down] = aspectRatio?.split(':').map(Number) ?? (fit === 'cover' ? [width, height] : []);
  return across && down ? across / down : undefined;
}

/** Decides what part of an image a rendition shows, and its size. Only a drawing that `isScalable` is enlarged. */
export function planOf(image: Size, preset: RenditionPreset, { crop, focus }: Framing, isScalable = false): Plan {
  const outer = crop
    ? {
        left: crop.x * image.width,
        top: crop.y * image.height,
        width: crop.width * image.width,
        height: crop.height * image.height,
      }
    : { left: 0, top: 0, ...image };
  const ratio = ratioOf(preset) ?? outer.width / outer.height;
  const width = Math.min(outer.width, outer.height * ratio);
  const height = width / ratio;
  const limit = isScalable && (preset.width ?? preset.height) ? Number.POSITIVE_INFINITY : 1;
  const scale = Math.min(limit, (preset.width ?? MAX_SIDE) / width, (preset.height ?? MAX_SIDE) / height);
  const size = { width: whole(width * scale), height: whole(height * scale) };
  if (!crop && !(focus && ratioOf(preset))) return size;

  const centre = (crop ? undefined : focus) ?? { x: 0.5, y: 0.5 };
  const start = (side: number, outerSide: number, share: number): number =>
    clamp(share * outerSide - side / 2, outerSide - side);
  const shown = { width: Math.min(image.width, whole(width)), height: Math.min(image.height, whole(height)) };
  const left = clamp(Math.round(outer.left + start(width, outer.width, centre.x)), image.width - shown.width);
  const top = clamp(Math.round(outer.top + start(height, outer.height, centre.y)), image.height - shown.height);
  return { ...size, region: { left, top, ...shown } };
}

function whole(length: number): number {
  return Math.max(1, Math.round(length));
}

function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}
