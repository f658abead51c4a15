import type { Metadata } from './media.ts';

/** A file as plugins get it. They only read `path`. */
export interface LocalFile {
  readonly path: string;
  readonly name: string;
  readonly size: number;
  readonly mediaType: string;
}

type Eventually<T> = T | Promise<T>;

export interface Handler {
  /** Such as `application/pdf` or `video/*`. */
  readonly mediaTypes: readonly string[];
  /** The highest goes first. Foldex's own have 0, and the default is 1. */
  readonly priority?: number;
}

export interface Extracted {
  width?: number;
  height?: number;
  pages?: number;
  metadata?: Partial<Metadata>;
  text?: string;
  /** A sentence on what is missing. */
  problem?: string;
}

/** Every extractor of a type runs. Each field, and each key of `metadata`, comes from the first that gives it. */
export interface Extractor extends Handler {
  extract(file: LocalFile): Eventually<Extracted | undefined>;
}

/** The first generator that gives an image wins. Foldex then crops, scales and encodes that image. */
export interface Generator extends Handler {
  /** A JPEG, PNG, WebP, TIFF or SVG of the whole file. `size` is the longer side that the preset asks for. */
  generate(file: LocalFile, wanted: { size: number }): Eventually<Uint8Array | undefined>;
}

export interface Validator extends Handler {
  /** Refuses the upload by giving the reason. */
  validate(file: LocalFile): Eventually<string | undefined>;
}

/** A plugin module's default export. */
export interface MediaPlugin {
  readonly extractors?: readonly Extractor[];
  readonly generators?: readonly Generator[];
  readonly validators?: readonly Validator[];
}
