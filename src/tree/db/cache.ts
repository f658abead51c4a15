import { Cache } from '../../common/cache.ts';
import type { Folder, Properties } from '../model/model.ts';

/** What is known of the tree as of one commit. `null` is a folder that does not exist. */
export class TreeCache {
  readonly idsByKey = new Cache<readonly string[]>((ids, key) => 200 + 2 * key.length + 8 * ids.length);

  constructor(
    readonly commitId: string,
    readonly folders = new Cache<Folder | null>((folder) => (folder ? approximateBytes(folder) : 100)),
  ) {}
}

export function approximateBytes(folder: Folder): number {
  let bytes = 600 + jsonLength(folder.shared) + 200 * folder.formerAddresses.length;
  for (const { title, aliases = [], properties } of folder.variants) {
    bytes += 200 + 3 * title.length + jsonLength(properties);
    for (const alias of aliases) bytes += 16 + Buffer.byteLength(alias);
  }
  return bytes;
}

function jsonLength(properties: Properties): number {
  for (const _ in properties) return Buffer.byteLength(JSON.stringify(properties));
  return 0;
}
