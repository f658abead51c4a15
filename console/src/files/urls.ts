import { api, type Folder } from '../data/api.ts';

export type FileFacts = NonNullable<Folder['file']>;

/** A page keeps an image by its URL without asking again, so the URL changes with all that shapes the image. */
export function renditionUrl({ id, version }: Folder, preset: string, dim: string | undefined): string {
  return api.url('getRendition', { folder: id, preset, dim, v: String(version) });
}

export function bytesUrl(
  { id, file }: Folder,
  dim: string | undefined,
  input: { revision?: number; download?: true } = {},
): string {
  return api.url('downloadFile', { folder: id, dim, revision: file?.revision, ...input });
}

/** Whether the file's renditions show the file itself, and not an icon. */
export function isDrawn({ file }: Folder): boolean {
  return /^(image|font)\/|pdf$/.test(file?.mediaType ?? '');
}
