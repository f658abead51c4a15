import type { Association, Folder } from './model.ts';

/** Stored values never change in place, so the size of a large one is measured once. */
const measured = new WeakMap<object, number>();

/** About the bytes that a folder takes, stored or in memory. */
export function approximateBytes(folder: Folder): number {
  return contentBytes(folder) + 200 * folder.formerAddresses.length;
}

/** The part of a folder's size that callers control, which `LIMITS.folderBytes` bounds. */
export function contentBytes(folder: Folder): number {
  let bytes = 600 + jsonBytes(folder.shared);
  for (const { title, aliases, properties, file } of folder.variants) {
    bytes += 200 + 3 * title.length + jsonBytes(properties) + jsonBytes(aliases) + jsonBytes(file);
  }
  return bytes;
}

/** About the bytes that an association takes, with its index entries and its share of the journal. */
export function associationBytes({ ref }: Association): number {
  return 150 + 2 * ref.length;
}

export function jsonBytes(value: object | undefined): number {
  for (const _ in value) {
    const bytes = measured.get(value) ?? Buffer.byteLength(JSON.stringify(value));
    if (bytes > 1000) measured.set(value, bytes);
    return bytes;
  }
  return 0;
}
