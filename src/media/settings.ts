import { z } from 'zod';
import { parseStorageUrl } from '../blobs/storage-url.ts';

/** The longest side that WebP can hold. */
const MAX_SIDE = 16_383;
const PLACEHOLDERS = ['baseUrl', 'hash', 'filename', 'bucket', 'prefix', 'extension'];

/** A media type, `image/*`, or the pattern for all. */
export const MediaTypePattern = z
  .string()
  .regex(/^(\*\/\*|[\w.+-]+\/(\*|[\w.+-]+))$/, 'write a media type, as in image/png, image/* or */*')
  .toLowerCase();

const Side = z.int().min(1).max(MAX_SIDE);
const Quality = z.int().min(1).max(100);
const Share = z.number().min(0).max(1);

/** The point of an upright image that crops keep in view. */
export const Focus = z.strictObject({ x: Share, y: Share });
export type Focus = z.infer<typeof Focus>;

/** A part of an upright image, in shares of its sides. */
export const Crop = z
  .strictObject({ x: Share, y: Share, width: Share.positive(), height: Share.positive() })
  .refine(({ x, y, width, height }) => Math.max(x + width, y + height) <= 1 + 1e-6, 'the crop reaches past the image');
export type Crop = z.infer<typeof Crop>;

export const RenditionPreset = z
  .strictObject({
    width: Side.optional(),
    height: Side.optional(),
    /** Crops to this shape. */
    aspectRatio: z
      .string()
      .regex(/^(?=[\d.]*[1-9])\d{1,5}(\.\d{1,4})?:(?=[\d.]*[1-9])\d{1,5}(\.\d{1,4})?$/, 'write a ratio such as 16:9')
      .optional(),
    /** With `width` and `height`: `cover` crops to that shape, and `inside` keeps the whole image. */
    fit: z.enum(['cover', 'inside']).default('cover'),
    format: z.enum(['webp', 'jpeg', 'png', 'avif']).default('webp'),
    quality: Quality.optional(),
    grayscale: z.boolean().default(false),
    /** The files that have this rendition. */
    mediaTypes: z.array(MediaTypePattern).default(['*/*']),
    /** Made after the upload, and not only on the first request. */
    eager: z.boolean().default(false),
  })
  .refine(
    ({ width, height, aspectRatio }) => !(width && height && aspectRatio),
    'give two of width, height and aspectRatio at most',
  );
export type RenditionPreset = z.output<typeof RenditionPreset>;

const BUILT_IN_PRESETS = { thumbnail: 256, preview: 1280 };

const RenditionPresets = z
  .record(z.string().regex(/^[a-z][\w-]{0,63}$/i, 'use letters, digits, "_" and "-"'), z.looseObject({}))
  .transform((declared) => {
    const all = { ...declared };
    for (const [name, side] of Object.entries(BUILT_IN_PRESETS)) {
      const own = declared[name] ?? {};
      const isResized = 'width' in own || 'height' in own || 'aspectRatio' in own;
      all[name] = isResized ? own : { width: side, height: side, fit: 'inside', ...own };
    }
    return all;
  })
  .pipe(z.record(z.string(), RenditionPreset));

const StorageUrl = z.string().superRefine((text, context) => {
  try {
    parseStorageUrl(text);
  } catch (error) {
    context.addIssue((error as Error).message.replace(/\.$/, ''));
  }
});

const Publishing = z.strictObject({
  under: z.array(z.string().min(1)).min(1),
  /** Without it, `publicUrl` points at the storage itself. */
  target: StorageUrl.optional(),
  baseUrl: z.string().optional(),
  pattern: z
    .string()
    .refine(
      (pattern) => [...pattern.matchAll(/\{([^{}]*)\}/g)].every(([, name = '']) => PLACEHOLDERS.includes(name)),
      `use only ${PLACEHOLDERS.map((name) => `{${name}}`).join(', ')}`,
    )
    .default('{baseUrl}{hash}/{filename}'),
  acl: z.string().nullable().default(null),
  unpublish: z.boolean().default(true),
});

export const MediaSettings = z
  .strictObject({
    maxBytes: z
      .int()
      .min(1)
      .default(5 * 1024 ** 3),
    /** A larger image is stored, and not drawn. */
    maxPixels: z
      .int()
      .min(1)
      .default(MAX_SIDE ** 2),
    accept: z.array(MediaTypePattern).default(['*/*']),
    /** How many revisions a variant keeps. */
    revisions: z.int().min(1).max(1000).default(20),
    image: z
      .strictObject({
        quality: Quality.default(85),
        progressive: z.boolean().default(true),
        keepCmyk: z.boolean().default(false),
      })
      .prefault({}),
    /** Always has `thumbnail` and `preview`. */
    presets: RenditionPresets.prefault({}),
    publish: Publishing.optional(),
    /** Modules, by a path from the settings file or a package's name. */
    plugins: z.array(z.string().min(1)).default([]),
    /** What reading or drawing one file may cost. */
    limits: z
      .strictObject({
        seconds: z.number().positive().max(86_400).default(60),
        memoryMb: z.int().min(128).default(1024),
        /** The characters of text that are kept. */
        textLength: z.int().min(0).max(100_000_000).default(5_000_000),
        /** Child processes at once. By default one for each core, up to four. */
        processes: z.int().min(1).max(64).optional(),
      })
      .prefault({}),
  })
  .prefault({});

export type MediaSettings = z.output<typeof MediaSettings>;
