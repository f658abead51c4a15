import type { Blobs } from '../blobs/blobs.ts';
import type { StorageOptions } from '../blobs/open-storage.ts';
import type { Log } from '../common/log.ts';
import type { Jobs } from '../jobs/jobs.ts';
import type { Media, MediaFile } from '../media/media.ts';
import type { MediaSettings } from '../media/settings.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Revision } from '../tree/model/file.ts';
import { adminCaller } from '../tree/permissions/caller.ts';

/** What all parts of this room work with. The storage and the readers are opened on first use. */
export interface FileContext {
  readonly tree: Tree;
  readonly jobs: Jobs;
  readonly log: Log;
  readonly settings: MediaSettings;
  readonly storageOptions: StorageOptions;
  blobs(): Promise<Blobs>;
  media(): Promise<Media>;
}

/** Stored bytes, under the name of a file that has them. */
export interface NamedBytes extends Pick<Revision, 'hash' | 'size' | 'mediaType'> {
  readonly name: string;
}

/** Under this name the journal records what reading, filing and publishing change. */
export const SYSTEM = adminCaller('foldex');

export function mediaFileOf({ blobs }: FileContext, { hash, size, mediaType, name }: NamedBytes): MediaFile {
  return { name, size, mediaType, withFile: async (work) => (await blobs()).withFile(hash, work) };
}
