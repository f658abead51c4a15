import type { Crop, Focus } from './settings.ts';

/** Stored bytes, which are fetched only if something can read them. */
export interface MediaSource {
  /** The file's name, with its extension. */
  readonly name: string;
  readonly size: number;
  /** Lends a local file with the bytes, as `Blobs.withFile` does. */
  withFile<T>(work: (path: string) => Promise<T>): Promise<T>;
}

export interface MediaFile extends MediaSource {
  readonly mediaType: string;
}

/** Bounded in size. The first five keys are always there, the others only when the file has them. */
export interface Metadata {
  title: string | null;
  author: string | null;
  keywords: string[];
  /** The camera's local time, as in `2009-08-11T09:09:45`. */
  taken: string | null;
  camera: string | null;
  description?: string;
  copyright?: string;
  latitude?: number;
  longitude?: number;
  /** What a plugin adds. */
  [key: string]: string | number | boolean | string[] | null | undefined;
}

export interface Extraction {
  readonly status: 'ready' | 'encrypted' | 'unreadable';
  /** A sentence on what is missing, and why. A file that is `ready` can have one too. */
  readonly problem: string | null;
  /** Upright, in pixels. */
  readonly width: number | null;
  readonly height: number | null;
  readonly pages: number | null;
  readonly metadata: Metadata;
  /** Empty when there is none. */
  readonly text: string;
}

/** What an editor has chosen: the file's focus, and its crop for this preset. */
export interface Framing {
  readonly focus?: Focus | null;
  readonly crop?: Crop | null;
}

export interface Rendition {
  readonly bytes: Buffer;
  readonly mediaType: string;
  readonly width: number;
  readonly height: number;
  /** An icon stands in for a file that cannot be drawn. */
  readonly isIcon: boolean;
  /** Why drawing failed, if it was tried. */
  readonly problem: string | null;
}

/**
 * Reads and draws files in child processes, which start on first use. A bad file never rejects: only a failure of
 * `withFile`, a plugin that cannot be loaded, or `close` does, and then the work should be tried again later.
 */
export interface Media {
  /** The media type, from the first 64 KB. Only a zip or an old Office file is fetched whole. */
  detect(source: MediaSource, head: Uint8Array): Promise<string>;
  /** Refuses with `invalid_file` what `accept` or a plugin's validator does not allow. */
  validate(file: MediaFile): Promise<void>;
  /** The result depends on the bytes and the media type alone. */
  extract(file: MediaFile): Promise<Extraction>;
  /** The names of the presets that files of this type have, or of the eager ones. */
  presetsFor(mediaType: string, only?: { eager?: boolean }): string[];
  /**
   * `PRESET.FINGERPRINT.EXTENSION`, which changes with all but the bytes that shapes the rendition: with the hash, it is
   * its key and its ETag. A preset that the type does not have is `not_found`.
   */
  renditionName(mediaType: string, preset: string, framing?: Framing): string;
  render(file: MediaFile, preset: string, framing?: Framing): Promise<Rendition>;
  close(): Promise<void>;
}
